/** What a disaster does to entanglement, Reed-Solomon and replication. */
@NullMarked
package io.hadoopec.internal.entangle.simulate;

import org.jspecify.annotations.NullMarked;
