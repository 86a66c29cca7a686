/** Any bytewise code as Hadoop's raw encoder and decoder. */
@NullMarked
package io.hadoopec.internal.coder;

import org.jspecify.annotations.NullMarked;
