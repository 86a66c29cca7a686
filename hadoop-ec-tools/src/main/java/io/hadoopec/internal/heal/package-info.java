/** Writes the bad blocks of a group back. */
@NullMarked
package io.hadoopec.internal.heal;

import org.jspecify.annotations.NullMarked;
