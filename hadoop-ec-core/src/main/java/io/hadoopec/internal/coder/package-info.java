/** Codes as Hadoop's raw coders, as stripe coders and as sector codes. */
@NullMarked
package io.hadoopec.internal.coder;

import org.jspecify.annotations.NullMarked;
