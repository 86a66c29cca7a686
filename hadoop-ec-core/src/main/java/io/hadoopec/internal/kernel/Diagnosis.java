package io.hadoopec.internal.kernel;

import org.jspecify.annotations.Nullable;

/**
 * The kernel that a long-lived JVM with these settings gets, and what keeps it from a faster one.
 * Making it runs the self-tests, and waits for no warm-up.
 *
 * @param kernel as {@link Kernels.Usage#description} names it
 * @param noVector null unless the kernel is the scalar one
 * @param noAccelerator null if the kernel is the accelerator
 */
public record Diagnosis(
    String kernel,
    @Nullable KernelUnavailableException noVector,
    @Nullable KernelUnavailableException noAccelerator) {

  public static Diagnosis ofThisJvm() {
    KernelUnavailableException noAccelerator;
    try {
      require("auto|native|");
      return new Diagnosis(nativeName(NativeKernel.load().instructionSet()), null, null);
    } catch (KernelUnavailableException e) {
      noAccelerator = e;
    }
    try {
      require("auto|native|vector|");
      Platform.requireVectorModule();
      Platform.requireC2();
      return new Diagnosis(vectorName(new VectorWarmUp().load().bits()), null, noAccelerator);
    } catch (KernelUnavailableException e) {
      return new Diagnosis("scalar", e, noAccelerator);
    }
  }

  private static void require(String settings) throws KernelUnavailableException {
    String setting = System.getProperty(Kernels.SETTING, "").strip();
    if (!setting.matches("(?i)" + settings)) {
      throw new KernelUnavailableException(
          Kernels.SETTING + " is \"" + setting + "\"", "Set it to auto.");
    }
    SelfTest.checkScalar(new ScalarKernel());
  }

  static String nativeName(String instructionSet) {
    return "native, " + instructionSet;
  }

  static String vectorName(int bits) {
    return "vector, " + bits + "-bit";
  }
}
