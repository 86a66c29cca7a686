package io.hadoopec.bench;

import java.util.Arrays;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** Prints how fast SD and STAIR encode, beside Reed-Solomon on the same stripe. */
final class SectorReport {
  private static final int ROUNDS = 3;
  private static final List<String> CODES =
      List.of(
          SectorBenchmark.RS,
          SectorBenchmark.SD,
          SectorBenchmark.STAIR_SPREAD,
          SectorBenchmark.STAIR_BURST);

  private SectorReport() {}

  static void print() throws RunnerException {
    // The codes take turns, so that a noisy spell falls on all of them.
    double[][] speeds = new double[CODES.size()][ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      for (int i = 0; i < CODES.size(); i++) {
        speeds[i][round] = Meter.sectorSpeed(CODES.get(i));
      }
    }
    Arrays.stream(speeds).forEach(Arrays::sort);
    Report.print("| Encoding n=10, m=2, r=16, 32 MB | GB/s | x RS |");
    Report.print("| --- | --: | --: |");
    for (int i = 0; i < CODES.size(); i++) {
      double median = speeds[i][ROUNDS / 2];
      Report.print("| %s | %.1f | %.2f |", CODES.get(i), median, median / speeds[0][ROUNDS / 2]);
    }
  }
}
