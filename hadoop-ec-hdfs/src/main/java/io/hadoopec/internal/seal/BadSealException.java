package io.hadoopec.internal.seal;

import java.io.IOException;

/** A seal was read, and is not what its key and its block group say it must be. */
public final class BadSealException extends IOException {
  private static final long serialVersionUID = 1;

  BadSealException(String message) {
    super(message);
  }

  static BadSealException ofVersion(String subject, int version) {
    return new BadSealException(
        subject
            + " has format version "
            + version
            + ", and this hadoop-ec reads version "
            + SealKey.VERSION);
  }
}
