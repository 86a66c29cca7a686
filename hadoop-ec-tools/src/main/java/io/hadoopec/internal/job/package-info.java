/**
 * Commands as MapReduce jobs. The client deals a list of items to map tasks, and afterwards reads
 * their results in the list's order. The public classes load without MapReduce.
 */
@NullMarked
package io.hadoopec.internal.job;

import org.jspecify.annotations.NullMarked;
