package io.hadoopec.internal.kernel;

import java.util.ArrayList;
import java.util.List;

/**
 * The accelerator: loops in C for one instruction set, which need no warm-up. It cuts a matrix into
 * passes that keep all their outputs in registers, which a {@link NativeRoutine} runs.
 */
final class NativeKernel implements Kernel {
  private final int set;
  private final String instructionSet;

  private NativeKernel(int set, String instructionSet) {
    this.set = set;
    this.instructionSet = instructionSet;
  }

  /** The fastest that this processor can run, once it has passed its self-test. */
  static NativeKernel load() throws KernelUnavailableException {
    List<NativeKernel> kernels = untested();
    if (kernels.isEmpty()) {
      throw new KernelUnavailableException(
          "this processor has no AVX2", "Take hadoop-ec-native.jar off this machine.");
    }
    SelfTest.checkNative(kernels.get(0));
    return kernels.get(0);
  }

  /** One for each instruction set that this processor has, the fastest first. */
  static List<NativeKernel> untested() throws KernelUnavailableException {
    NativeLibrary.load();
    List<NativeKernel> kernels = new ArrayList<>();
    for (int set = 0; set < NativeLibrary.setCount(); set++) {
      String name = NativeLibrary.nameIfPresent(set);
      if (name != null) {
        kernels.add(new NativeKernel(set, name));
      }
    }
    return kernels;
  }

  String instructionSet() {
    return instructionSet;
  }

  /** A call through JNI costs as much as an XOR of tens of KiB. */
  @Override
  public int programTile() {
    return 32 << 10;
  }

  @Override
  public Routine compile(ByteMatrix matrix) {
    List<NativeRoutine.Part> parts = new ArrayList<>();
    for (int j = 0, outputs; j < matrix.outputs(); j += outputs) {
      outputs = Pass.nextShare(matrix.outputs() - j, NativeLibrary.MAX_OUTPUTS);
      for (int i = 0, inputs; i < matrix.inputs(); i += inputs) {
        inputs = Pass.nextShare(matrix.inputs() - i, NativeLibrary.MAX_INPUTS);
        long[] entries = new long[outputs * inputs];
        for (int at = 0; at < entries.length; at++) {
          entries[at] = matrix.entry(j + at / inputs, i + at % inputs);
        }
        byte[] pass = NativeLibrary.prepare(set, entries, inputs, outputs, i > 0);
        parts.add(new NativeRoutine.Part(pass, i, j));
      }
    }
    return new NativeRoutine(matrix.inputs(), matrix.outputs(), parts);
  }
}
