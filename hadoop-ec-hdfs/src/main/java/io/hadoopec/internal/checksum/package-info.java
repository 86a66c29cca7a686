/** Hadoop's checksum of a striped file, for every file that our client can read. */
@NullMarked
package io.hadoopec.internal.checksum;

import org.jspecify.annotations.NullMarked;
