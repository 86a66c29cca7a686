/** The STAIR code as a codec of HDFS. */
@NullMarked
package io.hadoopec.internal.stair;

import org.jspecify.annotations.NullMarked;
