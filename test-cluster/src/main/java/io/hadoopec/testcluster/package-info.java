/** A local HDFS cluster and the demo. Not part of the jar or of the API. */
@NullMarked
package io.hadoopec.testcluster;

import org.jspecify.annotations.NullMarked;
