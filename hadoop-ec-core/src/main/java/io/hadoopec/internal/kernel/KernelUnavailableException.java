package io.hadoopec.internal.kernel;

/** Why a kernel cannot serve in this JVM, and what the operator can do about it. */
public final class KernelUnavailableException extends Exception {
  private static final long serialVersionUID = 1;

  public final String reason;
  public final String cure;

  KernelUnavailableException(String reason, String cure) {
    super(reason + ". " + cure);
    this.reason = reason;
    this.cure = cure;
  }

  /** For a cause that no setting explains. */
  static KernelUnavailableException bug(String cause) {
    return new KernelUnavailableException(
        cause,
        "Use a current OpenJDK 17 to 25, and report this with the output of java -version and the"
            + " processor's name.");
  }
}
