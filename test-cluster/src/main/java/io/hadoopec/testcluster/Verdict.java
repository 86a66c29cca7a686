package io.hadoopec.testcluster;

import io.hadoopec.internal.kernel.Kernels;
import java.util.ArrayList;
import java.util.List;

/** How one trial went: a row of the demo's table. */
record Verdict(Trial trial, Outcome read, Outcome blocks, String kernel) {
  static final String HEADER = row("Policy", "Lost", "File SHA-256", "Rebuilt blocks", "Kernel");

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
    return names.isEmpty() ? "nothing to code" : String.join(" and ", names);
  }

  boolean passed() {
    return read.passes && blocks.passes;
  }

  String asRow() {
    return row(trial.name(), trial.damage(), read.label, blocks.label, kernel);
  }

  private static String row(String policy, String lost, String read, String blocks, String kernel) {
    return String.format("%-24s %-20s %-13s %-15s %s", policy, lost, read, blocks, kernel);
  }
}
