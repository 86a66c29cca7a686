package io.hadoopec.internal.doctor;

/**
 * One thing that the doctor looked at.
 *
 * @param fix what to do, or empty if all is well
 */
public record Check(Level level, String topic, String finding, String fix) {
  /** Only a fault changes the exit status. */
  public enum Level {
    OK,
    NOTE,
    FAULT
  }

  static Check ok(String topic, String finding) {
    return new Check(Level.OK, topic, finding, "");
  }

  static Check note(String topic, String finding, String fix) {
    return new Check(Level.NOTE, topic, finding, fix);
  }

  static Check fault(String topic, String finding, String fix) {
    return new Check(Level.FAULT, topic, finding, fix);
  }

  /** A fault where something needs what is missing, and else a note. */
  static Check lack(boolean isNeeded, String topic, String finding, String fix) {
    return new Check(isNeeded ? Level.FAULT : Level.NOTE, topic, finding, fix);
  }
}
