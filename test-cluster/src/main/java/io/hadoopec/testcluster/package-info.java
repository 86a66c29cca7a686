/** A local HDFS cluster and the demo. Only {@code HadoopEcCluster} is API. */
@NullMarked
package io.hadoopec.testcluster;

import org.jspecify.annotations.NullMarked;
