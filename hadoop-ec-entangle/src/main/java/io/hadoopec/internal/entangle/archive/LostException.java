package io.hadoopec.internal.entangle.archive;

import java.io.IOException;

/** Something in an archive cannot be read or rebuilt from what is reachable now. */
public final class LostException extends IOException {
  private static final long serialVersionUID = 1;

  LostException(String what) {
    super(what + " is past repair. If DataNodes are down, start them and try again.");
  }
}
