package io.hadoopec.bench;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the comparison and prints it as Markdown. */
public final class Report {
  private static final int MIB = 1 << 20;
  private static final List<String> OPERATIONS = List.of("encode", "decode");
  private static final int SPEED_ROUNDS = 3;
  private static final int START_ROUNDS = 7;
  private static final Case HEADLINE = new Case("rs_hadoopec", 6, 3, MIB, false);
  private static final List<Case> BUFFER_KINDS =
      List.of(
          HEADLINE,
          new Case("rs_hadoopec", 6, 3, MIB, true),
          new Case("rs_hadoopec", 6, 3, 64 << 10, false));
  private static final List<Case> OTHER_CODES =
      List.of(
          new Case("rs_hadoopec", 10, 4, MIB, false),
          new Case("rotated-rs_hadoopec", 6, 3, MIB, false),
          new Case("sd_hadoopec", 6, 2, MIB, false),
          new Case("stair_hadoopec", 6, 2, MIB, false),
          new Case("liber8tion_hadoopec", 6, 2, MIB, false));

  @FunctionalInterface
  private interface Measurement {
    double take(Case what, String operation) throws RunnerException;
  }

  private Report() {}

  /**
   * Takes {@code all}, {@code sectors} for SD and STAIR, {@code entangle}, or nothing for the
   * headline case alone.
   */
  public static void main(String[] args) throws RunnerException {
    if (args.length == 1 && args[0].equals("sectors")) {
      SectorReport.print();
      return;
    }
    if (List.of(args).equals(List.of("entangle"))) {
      EntangleReport.print();
      return;
    }
    if (args.length > 1 || (args.length == 1 && !args[0].equals("all"))) {
      System.err.println("Usage: hadoop-ec-bench/run [all|sectors|entangle]");
      System.exit(2);
    }
    try {
      Isal.library();
    } catch (UnsatisfiedLinkError e) {
      System.err.println("ISA-L is not installed. On Debian: apt-get install libisal-dev");
      System.exit(3);
    }
    print(
        "JDK %s with %s%n",
        Runtime.version(), ManagementFactory.getRuntimeMXBean().getInputArguments());
    printSpeeds(
        args.length == 0
            ? List.of(HEADLINE)
            : Stream.concat(BUFFER_KINDS.stream(), OTHER_CODES.stream()).toList());
    printFirstBytes();
    if (args.length > 0) {
      printAllocation();
    }
  }

  private static void printSpeeds(List<Case> cases) throws RunnerException {
    print("| Coder | Shape | Buffers | Operation | GB/s | ISA-L | rs_java | x ISA-L | x rs_java |");
    print("| --- | --- | --- | --- | --: | --: | --: | --: | --: |");
    List<Case> withPeers =
        cases.stream().flatMap(c -> Stream.of(c, c.isal(), c.hadoop())).distinct().toList();
    for (String operation : OPERATIONS) {
      Map<Case, List<Double>> speeds = measure(withPeers, operation, SPEED_ROUNDS, Meter::speed);
      for (Case what : cases) {
        double ours = median(speeds, what);
        double isal = median(speeds, what.isal());
        double hadoop = median(speeds, what.hadoop());
        print(
            "| %s | %d+%d | %s | %s | %.1f | %.1f | %.2f | %.2f | %.1f |",
            what.coder(),
            what.k(),
            what.m(),
            what.buffers(),
            operation,
            ours,
            isal,
            hadoop,
            ours / isal,
            ours / hadoop);
      }
    }
  }

  private static void printFirstBytes() throws RunnerException {
    print("%n| First 60 MiB at 6+3 | rs_hadoopec, ms | rs_java, ms | x rs_java |");
    print("| --- | --: | --: | --: |");
    for (String operation : OPERATIONS) {
      Map<Case, List<Double>> times =
          measure(List.of(HEADLINE, HEADLINE.hadoop()), operation, START_ROUNDS, Meter::firstBytes);
      double ours = median(times, HEADLINE);
      double hadoop = median(times, HEADLINE.hadoop());
      print("| %s | %.0f | %.0f | %.2f |", operation, ours, hadoop, hadoop / ours);
    }
  }

  private static void printAllocation() throws RunnerException {
    print("%n| Bytes allocated a call at 6+3 | encode | decode |");
    print("| --- | --: | --: |");
    for (Case what : BUFFER_KINDS) {
      print(
          "| %s | %.0f | %.0f |",
          what.buffers(), Meter.allocation(what, "encode"), Meter.allocation(what, "decode"));
    }
  }

  /** The cases take turns, so that a noisy spell falls on all of them. */
  private static Map<Case, List<Double>> measure(
      List<Case> cases, String operation, int rounds, Measurement measurement)
      throws RunnerException {
    Map<Case, List<Double>> results = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      for (Case what : cases) {
        double result = measurement.take(what, operation);
        results.computeIfAbsent(what, unused -> new ArrayList<>()).add(result);
      }
    }
    return results;
  }

  private static double median(Map<Case, List<Double>> results, Case what) {
    List<Double> sorted = results.getOrDefault(what, List.of()).stream().sorted().toList();
    return sorted.get(sorted.size() / 2);
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  static void print(String format, Object... values) {
    System.out.println(String.format(Locale.ROOT, format, values));
  }
}
