/** The SD code as a codec of HDFS. */
@NullMarked
package io.hadoopec.internal.sd;

import org.jspecify.annotations.NullMarked;
