package io.hadoopec.internal.error;

/** Reads the exceptions of HDFS, many of which differ only in their text. */
public final class Errors {
  private Errors() {}

  /** The message without the stack trace that a NameNode sends along. */
  public static String message(Exception e) {
    String message = e.getMessage() == null ? e.toString() : e.getMessage();
    int trace = message.indexOf("\n\tat ");
    return trace < 0 ? message : message.substring(0, trace);
  }

  /** Whether the NameNode found no place for a block. */
  public static boolean isNoRoom(Exception e) {
    return message(e).contains("could only be written to");
  }
}
