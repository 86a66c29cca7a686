/** Seals: their parameters, keys, format and place. */
@NullMarked
package io.hadoopec.internal.seal;

import org.jspecify.annotations.NullMarked;
