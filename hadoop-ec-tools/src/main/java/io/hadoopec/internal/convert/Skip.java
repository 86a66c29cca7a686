package io.hadoopec.internal.convert;

import java.io.IOException;

/** Why a file is left as it is. The texts are part of the JSON output. */
public enum Skip {
  ALREADY("it has that policy already"),
  YOUNG("it is newer than --older-than"),
  SMALL("it is smaller than --min-size"),
  LARGER("it would take more space striped"),
  OURS("it is a seal, or part of an archive"),
  STORAGE_POLICY("a striped file cannot have its storage policy"),
  OPEN("it is open for writing"),
  IN_USE("it was opened within two hours, and Hadoop's own client could misread it"),
  SNAPSHOT("a snapshot holds it"),
  SEALED("it is sealed, and only the superuser can seal its copy"),
  UNREADABLE("it is unreadable"),
  DAMAGED("it needs scrub --repair first"),
  CHANGED("it was changed, moved or deleted in the meantime");

  /** Ends the conversion of one file. Its message has any details. */
  static final class Skipped extends IOException {
    private static final long serialVersionUID = 1;

    private final Skip reason;

    private Skipped(Skip reason, String detail) {
      super(detail);
      this.reason = reason;
    }

    Skip reason() {
      return reason;
    }
  }

  private final String text;

  Skip(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }

  /** Whether the request itself leaves such files out, so that there may be millions of them. */
  public boolean isRoutine() {
    return this == ALREADY || this == YOUNG || this == SMALL || this == LARGER || this == OURS;
  }

  Skipped exception() {
    return because("");
  }

  Skipped because(String detail) {
    return new Skipped(this, detail);
  }
}
