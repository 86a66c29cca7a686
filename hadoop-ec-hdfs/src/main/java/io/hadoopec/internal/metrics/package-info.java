/** The figures that hadoop-ec gives to Hadoop's metrics system. */
@NullMarked
package io.hadoopec.internal.metrics;

import org.jspecify.annotations.NullMarked;
