package io.hadoopec.internal.kernel;

import java.util.Optional;

/** Whether the vector kernel can serve this JVM, found out now rather than after its warm-up. */
public final class Diagnosis {
  private Diagnosis() {}

  /** Returns why the JVM will stay on the scalar kernel. It runs both kernels' self-tests. */
  public static Optional<Obstacle> obstacle() {
    String setting = System.getProperty(Kernels.SETTING, "").strip();
    if (!setting.matches("(?i)auto|vector|")) {
      return Optional.of(
          new Obstacle(Kernels.SETTING + " is \"" + setting + "\"", "Set it to auto."));
    }
    try {
      SelfTest.check(new ScalarKernel(), Memory.ARRAYS, "scalar");
      Platform.requireVectorModule();
      Platform.requireC2();
      SelfTest.checkVector(VectorKernel.load());
      return Optional.empty();
    } catch (KernelUnavailableException e) {
      return Optional.of(new Obstacle(e.reason, e.cure));
    }
  }

  /** The vector kernel's width. Only for a JVM without an obstacle. */
  public static int vectorBits() {
    try {
      return VectorKernel.load().bits();
    } catch (KernelUnavailableException e) {
      throw new IllegalStateException(e.getMessage(), e);
    }
  }

  /** What keeps the vector kernel from serving, and a sentence on what to do about it. */
  public record Obstacle(String reason, String cure) {}
}
