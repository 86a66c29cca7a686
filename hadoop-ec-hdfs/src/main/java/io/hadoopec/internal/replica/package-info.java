/** The seam to the DataNodes and to the clock, which a unit test replaces. */
@NullMarked
package io.hadoopec.internal.replica;

import org.jspecify.annotations.NullMarked;
