package io.hadoopec.testcluster;

import io.hadoopec.internal.kernel.Kernels;
import java.util.ArrayList;
import java.util.List;

/** How one policy did in the demo: a row of its table. */
record Verdict(
    String policy,
    int nodesDown,
    boolean readMatches,
    int blocksRebuilt,
    boolean rebuildMatches,
    String kernel) {
  static final String HEADER =
      row("Policy", "Nodes down", "Read SHA-256", "Rebuilt SHA-256", "Kernel");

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
    return readMatches && rebuildMatches;
  }

  String asRow() {
    String rebuilt = word(rebuildMatches) + ", " + blocksRebuilt + " blocks";
    return row(policy, Integer.toString(nodesDown), word(readMatches), rebuilt, kernel);
  }

  private static String word(boolean matches) {
    return matches ? "same" : "DIFFERS";
  }

  private static String row(
      String policy, String down, String read, String rebuilt, String kernel) {
    return String.format("%-22s %-11s %-13s %-18s %s", policy, down, read, rebuilt, kernel);
  }
}
