/** Sector codes, and their use in seals. */
@NullMarked
package io.hadoopec.internal.sector;

import org.jspecify.annotations.NullMarked;
