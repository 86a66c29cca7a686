package io.hadoopec.internal.program;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Output j becomes the sum over i of coefficients[j][i] times input i. Nothing changes a step. */
final class Step {
  final int[] inputs;
  final int[] outputs;
  final int[][] coefficients;

  Step(int[] inputs, int[] outputs, int[][] coefficients) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.coefficients = coefficients;
  }

  /** The same step, for just these outputs. */
  Step keeping(IntPredicate isNeeded) {
    int[] kept =
        IntStream.range(0, outputs.length).filter(j -> isNeeded.test(outputs[j])).toArray();
    return new Step(
        inputs,
        Arrays.stream(kept).map(j -> outputs[j]).toArray(),
        Arrays.stream(kept).mapToObj(j -> coefficients[j]).toArray(int[][]::new));
  }

  /**
   * A product is two lookups and two XORs. Loading an input and cutting it into nibbles takes as
   * much, for every four outputs. A store counts as two.
   */
  long cost() {
    int passes = (outputs.length + 3) / 4;
    return (isPlainXor() ? 1 : 4L * (passes + outputs.length)) * inputs.length
        + 2L * outputs.length;
  }

  boolean isPlainXor() {
    return outputs.length == 1 && Arrays.stream(coefficients[0]).allMatch(value -> value == 1);
  }
}
