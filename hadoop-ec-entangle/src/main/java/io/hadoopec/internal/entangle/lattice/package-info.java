/** Alpha entanglement codes, with no I/O. */
@NullMarked
package io.hadoopec.internal.entangle.lattice;

import org.jspecify.annotations.NullMarked;
