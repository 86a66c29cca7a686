/** Reads all of a block group, and says what is wrong with it. */
@NullMarked
package io.hadoopec.internal.inspect;

import org.jspecify.annotations.NullMarked;
