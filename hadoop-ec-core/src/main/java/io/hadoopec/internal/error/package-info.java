/** The text of the errors that HDFS gives. */
@NullMarked
package io.hadoopec.internal.error;

import org.jspecify.annotations.NullMarked;
