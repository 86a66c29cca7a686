/** A DataNode's rebuilds of the row layouts. */
@NullMarked
package io.hadoopec.internal.rebuild;

import org.jspecify.annotations.NullMarked;
