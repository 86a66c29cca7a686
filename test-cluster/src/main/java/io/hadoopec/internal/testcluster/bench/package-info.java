/** Measurements on a cluster. */
@NullMarked
package io.hadoopec.internal.testcluster.bench;

import org.jspecify.annotations.NullMarked;
