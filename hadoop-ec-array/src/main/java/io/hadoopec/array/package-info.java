/** Array codes, whose equations span the rows of a stripe. */
@NullMarked
package io.hadoopec.array;

import org.jspecify.annotations.NullMarked;
