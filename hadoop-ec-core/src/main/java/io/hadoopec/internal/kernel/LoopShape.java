package io.hadoopec.internal.kernel;

/**
 * What one vector loop does. Each shape is a small method of its own, because only then does C2
 * keep the tables in registers.
 *
 * @param lookup whether inputs go through tables, or are only XORed
 * @param adds whether the result is added to the outputs, or replaces them
 */
record LoopShape(boolean lookup, int inputs, int outputs, boolean adds) {
  static final int MAX_OUTPUTS = 4;

  /** The most outputs that a loop of this kind writes. */
  static int maxOutputs(boolean lookup) {
    return lookup ? MAX_OUTPUTS : 1;
  }

  /** The most inputs that a loop takes. With more, its tables and addresses spill to the stack. */
  static int maxInputs(int outputs) {
    return switch (outputs) {
      case 1 -> 6;
      case 2, 3 -> 3;
      default -> 2;
    };
  }

  /** The name of the generated class. */
  String name() {
    return (lookup ? "Lookup" : "Xor") + inputs + (adds ? "AddTo" : "To") + outputs;
  }
}
