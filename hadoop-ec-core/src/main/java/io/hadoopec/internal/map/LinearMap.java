package io.hadoopec.internal.map;

/** A map from a range of a block to fewer bytes, which is linear over GF(2). Immutable. */
public sealed interface LinearMap permits Fingerprint, RunMap {
  /** Whole units. */
  int inputBytes();

  int outputBytes();

  /** The input has {@link #inputBytes}. */
  byte[] apply(byte[] input);
}
