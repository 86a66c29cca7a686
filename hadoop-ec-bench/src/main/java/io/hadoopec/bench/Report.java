package io.hadoopec.bench;

import io.hadoopec.internal.kernel.Diagnosis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the comparison, or some parts of it, and prints Markdown tables. */
public final class Report {
  private static final List<String> PARTS =
      List.of("rs", "rows", "maps", "coders", "conditions", "jvms", "sectors", "entangle");
  private static final String WRITE = "--write";

  /** The script has put the accelerator on the class path. */
  private static final String NATIVE = "--native";

  private final Path page;
  private final boolean writes;

  /** What tells this run's tables from those of others. */
  private final String variant;

  private Report(Path page, boolean writes, boolean isNative) {
    variant = Runtime.version().feature() + (isNative ? "-native" : "");
    this.page = page;
    this.writes = writes;
  }

  /** Takes the page of results, and then the arguments of {@code hadoop-ec-bench/run}. */
  public static void main(String[] args) throws IOException, RunnerException {
    List<String> parts = new ArrayList<>(List.of(args).subList(1, args.length));
    boolean isNative = parts.remove(NATIVE);
    Report report = new Report(Path.of(args[0]), parts.remove(WRITE), isNative);
    if (!PARTS.containsAll(parts)) {
      System.err.printf(
          "Usage: hadoop-ec-bench/run [%s] [%s] [%s]...%n", NATIVE, WRITE, String.join("|", PARTS));
      System.exit(2);
    }
    if (parts.isEmpty()) {
      parts.addAll(PARTS);
    }
    Diagnosis diagnosis = Diagnosis.ofThisJvm();
    if (isNative && diagnosis.noAccelerator() != null) {
      System.err.println(
          "The accelerator does not serve: " + diagnosis.noAccelerator().getMessage());
      System.exit(3);
    }
    System.out.println("JDK " + Runtime.version() + ". Kernel: " + diagnosis.kernel());
    if (parts.contains("rs") || parts.contains("coders") || parts.contains("conditions")) {
      requirePeers(parts.contains("conditions"));
    }
    for (String part : parts) {
      report.run(part);
    }
  }

  private static void requirePeers(boolean needsJerasure) {
    try {
      System.out.println("ISA-L " + Isal.version());
      if (needsJerasure) {
        Jerasure.library();
      }
    } catch (UnsatisfiedLinkError e) {
      System.err.println(
          "ISA-L or Jerasure is missing. On Debian: apt-get install libisal-dev libjerasure-dev");
      System.exit(3);
    }
  }

  private void run(String part) throws IOException, RunnerException {
    Table table =
        switch (part) {
          case "rs" -> Pairs.rsBesideIsal();
          case "rows" -> Pairs.rowsBesideRs();
          case "maps" -> Maps.measure();
          case "coders" -> Coders.measure().table();
          case "conditions" -> Conditions.measure();
          case "jvms" -> NewJvms.measure();
          case "sectors" -> SectorCodes.measure();
          default -> Entanglement.measure();
        };
    System.out.print("\n" + table);
    if (writes) {
      replace(part, table);
    }
  }

  /** Replaces the table that follows this part's mark for this JDK and kernel. */
  private void replace(String part, Table table) throws IOException {
    String text = Files.readString(page);
    String mark = "<!-- " + part + ", JDK " + variant + " -->\n";
    int at = text.indexOf(mark);
    if (at < 0) {
      System.err.println("(" + page.getFileName() + " has no place for this table.)");
      return;
    }
    int start = at + mark.length();
    String rest = text.substring(start).replaceFirst("^\n(\\|.*\n)+", "");
    Files.writeString(page, text.substring(0, start) + "\n" + table + rest);
  }
}
