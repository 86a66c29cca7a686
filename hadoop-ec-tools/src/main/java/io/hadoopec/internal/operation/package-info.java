/** What a command does to each file of a cluster: seal, scrub or assess it. */
@NullMarked
package io.hadoopec.internal.operation;

import org.jspecify.annotations.NullMarked;
