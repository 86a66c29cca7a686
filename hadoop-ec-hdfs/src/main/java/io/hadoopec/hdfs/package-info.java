/** The HDFS client and the DataNode plugin. */
@NullMarked
package io.hadoopec.hdfs;

import org.jspecify.annotations.NullMarked;
