/**
 * Rebuilds of one block of a bytewise code in which each survivor sends a few bits of each byte.
 */
@NullMarked
package io.hadoopec.internal.projection;

import org.jspecify.annotations.NullMarked;
