/** All reflection on Hadoop, and all that speaks the DataNodes' protocol. */
@NullMarked
package io.hadoopec.internal.hadoop;

import org.jspecify.annotations.NullMarked;
