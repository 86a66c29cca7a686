/** Drop-in coders for Hadoop's own {@code rs} and {@code xor} codecs. */
@NullMarked
package io.hadoopec.internal.rs;

import org.jspecify.annotations.NullMarked;
