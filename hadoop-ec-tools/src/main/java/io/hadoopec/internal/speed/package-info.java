/** Measures coders side by side, for {@code hadoop-ec bench} and for the full comparison. */
@NullMarked
package io.hadoopec.internal.speed;

import org.jspecify.annotations.NullMarked;
