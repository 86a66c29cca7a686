package io.hadoopec.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the comparison, or some parts of it, and prints Markdown tables. */
public final class Report {
  private static final List<String> PARTS =
      List.of("coders", "conditions", "jvms", "sectors", "entangle");
  private static final String WRITE = "--write";

  private final Path docs;
  private final boolean writes;

  private Report(Path docs, boolean writes) {
    this.docs = docs;
    this.writes = writes;
  }

  /** Takes the directory of the docs, and then the arguments of {@code hadoop-ec-bench/run}. */
  public static void main(String[] args) throws IOException, RunnerException {
    List<String> parts = new ArrayList<>(List.of(args).subList(1, args.length));
    Report report = new Report(Path.of(args[0]), parts.remove(WRITE));
    if (!PARTS.containsAll(parts)) {
      System.err.println(
          "Usage: hadoop-ec-bench/run [" + WRITE + "] [" + String.join("|", PARTS) + "]...");
      System.exit(2);
    }
    if (parts.isEmpty()) {
      parts.addAll(PARTS);
    }
    if (parts.contains("coders") || parts.contains("conditions")) {
      requirePeers();
    }
    System.out.println("JDK " + Runtime.version());
    for (String part : parts) {
      report.run(part);
    }
  }

  private static void requirePeers() {
    try {
      Isal.library();
      Jerasure.library();
    } catch (UnsatisfiedLinkError e) {
      System.err.println(
          "ISA-L or Jerasure is missing. On Debian: apt-get install libisal-dev libjerasure-dev");
      System.exit(3);
    }
  }

  private void run(String part) throws IOException, RunnerException {
    Table table =
        switch (part) {
          case "coders" -> coders();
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

  private Table coders() throws IOException {
    Coders coders = Coders.measure();
    if (writes) {
      String name = "speed-jdk" + Runtime.version().feature() + ".svg";
      Files.writeString(docs.resolve(name), Chart.svg(coders.results()));
    }
    return coders.table();
  }

  /** Replaces the table that follows this part's mark for this JDK. */
  private void replace(String part, Table table) throws IOException {
    Path page = docs.resolve("performance.md");
    String text = Files.readString(page);
    String mark = "<!-- " + part + ", JDK " + Runtime.version().feature() + " -->\n";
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
