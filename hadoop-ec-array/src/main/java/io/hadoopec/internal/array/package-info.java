/** Array codes, whose equations span the rows of a stripe, and their codecs. */
@NullMarked
package io.hadoopec.internal.array;

import org.jspecify.annotations.NullMarked;
