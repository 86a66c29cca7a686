/** The HDFS client that reads around bad sectors. */
@NullMarked
package io.hadoopec.hdfs;

import org.jspecify.annotations.NullMarked;
