/** The input stream that falls back on recovery. */
@NullMarked
package io.hadoopec.internal.client;

import org.jspecify.annotations.NullMarked;
