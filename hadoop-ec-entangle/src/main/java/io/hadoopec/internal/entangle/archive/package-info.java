/** Entangled archives on HDFS. */
@NullMarked
package io.hadoopec.internal.entangle.archive;

import org.jspecify.annotations.NullMarked;
