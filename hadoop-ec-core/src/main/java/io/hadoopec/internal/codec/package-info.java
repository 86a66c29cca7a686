/** Codings under their names, as Hadoop's raw coders. */
@NullMarked
package io.hadoopec.internal.codec;

import org.jspecify.annotations.NullMarked;
