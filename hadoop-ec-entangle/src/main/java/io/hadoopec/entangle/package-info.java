/** The read-only file system of entangled archives. */
@NullMarked
package io.hadoopec.entangle;

import org.jspecify.annotations.NullMarked;
