/** Arithmetic in GF(2^w). */
@NullMarked
package io.hadoopec.internal.field;

import org.jspecify.annotations.NullMarked;
