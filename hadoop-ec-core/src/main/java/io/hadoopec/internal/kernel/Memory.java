package io.hadoopec.internal.kernel;

/** Where a routine's bytes lie. Each has vector loops of its own, which warm up apart. */
enum Memory {
  ARRAYS,
  DIRECT
}
