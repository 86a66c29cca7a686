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

  boolean isPlainXor() {
    return outputs.length == 1 && Arrays.stream(coefficients[0]).allMatch(value -> value == 1);
  }
}
