package io.hadoopec.internal.kernel;

/**
 * What one vector loop does. Each shape is a small method of its own, because only then does C2
 * keep the tables in registers.
 *
 * @param adds whether the result is added to the outputs, or replaces them
 */
record LoopShape(Indexing indexing, int inputs, int outputs, boolean adds) {
  /** The most outputs that a loop of this kind writes. */
  static int maxOutputs(Indexing indexing) {
    return indexing == Indexing.NONE ? 1 : 4;
  }

  /** The most inputs that a loop takes. With more, its tables and addresses spill to the stack. */
  static int maxInputs(Indexing indexing, int outputs) {
    return switch (indexing) {
      case NONE -> 8;
      case SIX_BITS -> outputs <= 2 ? 6 : 3;
      case FOUR_BITS ->
          switch (outputs) {
            case 1 -> 6;
            case 2, 3 -> 3;
            default -> 2;
          };
    };
  }

  /** The tables that the loop needs: one for each index and output. */
  int tables() {
    return indexing.indexes(inputs) * outputs;
  }

  /** The name of the generated class. */
  String name() {
    String kind = indexing == Indexing.NONE ? "Xor" : "Lookup" + indexing.bits() + "Of";
    return kind + inputs + (adds ? "AddTo" : "To") + outputs;
  }
}
