package io.hadoopec.bench;

import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** Prints how fast AE(3,2,5) encodes, beside the faster of two ways to do three plain XORs. */
final class EntangleReport {
  private static final int ROUNDS = 3;
  private static final List<String> CASES =
      List.of(EntangleBenchmark.ENTANGLE, EntangleBenchmark.KERNEL_XOR, EntangleBenchmark.LOOP_XOR);
  private static final List<String> LABELS =
      List.of("AE(3,2,5)", "Three XORs on the kernel", "Three XORs in a Java loop");

  private EntangleReport() {}

  static void print() throws RunnerException {
    double[][] speeds = new double[CASES.size()][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < CASES.size(); i++) {
        speeds[i][round] = Meter.entangleSpeed(CASES.get(i));
      }
    }
    Arrays.stream(speeds).forEach(Arrays::sort);
    double plain = Math.max(speeds[1][ROUNDS / 2], speeds[2][ROUNDS / 2]);
    Report.print("| Encoding 16 MiB in 4 KiB blocks | GB/s | x the faster plain XORs |");
    Report.print("| --- | --: | --: |");
    for (int i = 0; i < CASES.size(); i++) {
      double median = speeds[i][ROUNDS / 2];
      Report.print("| %s | %.1f | %.2f |", LABELS.get(i), median, median / plain);
    }
  }
}
