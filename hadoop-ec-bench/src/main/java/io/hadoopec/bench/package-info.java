/** Benchmarks through Hadoop's coder interface. Not part of the jar or of the API. */
@NullMarked
package io.hadoopec.bench;

import org.jspecify.annotations.NullMarked;
