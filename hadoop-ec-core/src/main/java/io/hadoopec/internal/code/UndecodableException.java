package io.hadoopec.internal.code;

import java.io.IOException;

/** What is left of a stripe does not determine what was asked for. */
public final class UndecodableException extends IOException {
  private static final long serialVersionUID = 1;

  public UndecodableException(String message) {
    super(message);
  }
}
