/** The daemon that keeps files sealed and healed, and drops dead seals. */
@NullMarked
package io.hadoopec.internal.guard;

import org.jspecify.annotations.NullMarked;
