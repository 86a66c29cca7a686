package io.hadoopec.internal.testcluster.demo;

import io.hadoopec.internal.kernel.Kernels;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;

/**
 * How one trial went: a row of the demo's table.
 *
 * @param traffic what the rebuild of one block read, as a share of what RS reads
 */
record Verdict(Trial trial, Outcome read, Outcome blocks, OptionalDouble traffic, String kernel) {
  static final String HEADER =
      row("Policy", "Lost", "File SHA-256", "Rebuilt blocks", "Reads for one", "Kernel");

  enum Outcome {
    SAME("same", true),
    DIFFERS("DIFFERS", false),
    FAILED("FAILED", false),
    FAILS_AS_IT_MUST("unreadable", true),
    NOT_TRIED("-", true);

    private final String label;
    private final boolean passes;

    Outcome(String label, boolean passes) {
      this.label = label;
      this.passes = passes;
    }

    static Outcome comparing(Object actual, Object expected) {
      return actual.equals(expected) ? SAME : DIFFERS;
    }
  }

  /** Names whatever did the coding between these two moments. */
  static String kernelUsed(Kernels.Usage before, Kernels.Usage after) {
    List<String> names = new ArrayList<>();
    if (after.scalarBytes() > before.scalarBytes()) {
      names.add("scalar");
    }
    if (after.vectorBytes() > before.vectorBytes()) {
      names.add("vector, " + after.vectorBits() + "-bit");
    }
    if (after.nativeBytes() > before.nativeBytes()) {
      names.add("native, " + after.instructionSet());
    }
    return names.isEmpty() ? "nothing to code" : String.join(" and ", names);
  }

  boolean passed() {
    return read.passes && blocks.passes;
  }

  String asRow() {
    String reads =
        traffic.isEmpty() ? "-" : String.format(Locale.ROOT, "%.2f of RS", traffic.getAsDouble());
    return row(trial.name(), trial.damage(), read.label, blocks.label, reads, kernel);
  }

  private static String row(
      String policy, String lost, String read, String blocks, String reads, String kernel) {
    return String.format(
        "%-26s %-20s %-13s %-15s %-14s %s", policy, lost, read, blocks, reads, kernel);
  }
}
