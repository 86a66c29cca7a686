/** The one way to get right bytes out of a damaged block group. */
@NullMarked
package io.hadoopec.internal.recovery;

import org.jspecify.annotations.NullMarked;
