/** Sealing, scrubbing and healing, for one file at a time. */
@NullMarked
package io.hadoopec.internal.care;

import org.jspecify.annotations.NullMarked;
