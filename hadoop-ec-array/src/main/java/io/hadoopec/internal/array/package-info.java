/** The definitions of the array codes. */
@NullMarked
package io.hadoopec.internal.array;

import org.jspecify.annotations.NullMarked;
