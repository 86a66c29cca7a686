package io.hadoopec.bench;

import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.speed.Speed;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * RS 6+3 beside Hadoop's coder, where each figure needs a JVM of its own: just started, or with
 * other flags. JMH starts those JVMs, with this one's flags as well.
 */
final class NewJvms {
  /** In stripes of 6 MiB. */
  private static final int FIRST_60_MIB = 10;

  private static final int FIRST_GIB = 171;
  private static final int START_ROUNDS = 3;

  /** Without the warning that C2 is off, which each of these JVMs would log. */
  private static final String[] C1 = {"-XX:TieredStopAtLevel=1", "-Dbench.log=ERROR"};

  @FunctionalInterface
  private interface Measurement {
    double gigabytesPerSecond(Case what, Operation operation, String... flags)
        throws RunnerException;
  }

  private final Table table =
      new Table(1, "rs 6+3, 1 MiB", "Encode GB/s", "x Hadoop", "Decode GB/s", "x Hadoop");

  private NewJvms() {}

  static Table measure() throws RunnerException {
    NewJvms jvms = new NewJvms();
    jvms.add("The first 60 MiB", stripes(0, FIRST_60_MIB), START_ROUNDS);
    jvms.add("The first GiB", stripes(0, FIRST_GIB), START_ROUNDS);
    jvms.add("The second stripe", stripes(1, 1), START_ROUNDS);
    jvms.add("The first 60 MiB, C1 alone", stripes(0, FIRST_60_MIB), START_ROUNDS, C1);
    jvms.add("Warm, C1 alone", NewJvms::warm, 1, C1);
    jvms.add("Warm, scalar kernel", NewJvms::warm, 1, "-D" + Kernels.SETTING + "=scalar");
    if (System.getProperty("os.arch", "").matches("amd64|x86_64")) {
      jvms.add("Warm, AVX2", NewJvms::warm, 1, "-XX:UseAVX=2");
    }
    return jvms.table;
  }

  private void add(String label, Measurement measurement, int rounds, String... flags)
      throws RunnerException {
    List<Object> cells = new ArrayList<>(List.of(label));
    for (Operation operation : Operation.values()) {
      List<Double> ours = new ArrayList<>();
      List<Double> hadoop = new ArrayList<>();
      for (int round = 0; round < rounds; round++) {
        ours.add(measurement.gigabytesPerSecond(Case.HEADLINE, operation, flags));
        hadoop.add(measurement.gigabytesPerSecond(Case.HEADLINE.hadoop(), operation, flags));
      }
      cells.add(new Speed(ours).median());
      cells.add(new Speed(ours).ratioTo(new Speed(hadoop)));
    }
    table.row(cells.toArray());
  }

  private static double warm(Case what, Operation operation, String... flags)
      throws RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .mode(Mode.AverageTime)
            .param("isWarm", "true")
            .warmupIterations(1)
            .warmupTime(TimeValue.milliseconds(300))
            .measurementTime(TimeValue.milliseconds(1000));
    return (double) what.k() * what.cellSize() / nanoseconds(what, operation, options, flags);
  }

  /** Times some stripes of a new JVM. The first includes creating the coder. */
  private static Measurement stripes(int skipped, int count) {
    return (what, operation, flags) -> {
      ChainedOptionsBuilder options =
          new OptionsBuilder()
              .mode(Mode.SingleShotTime)
              .warmupIterations(skipped)
              .measurementBatchSize(count);
      return (double) count
          * what.k()
          * what.cellSize()
          / nanoseconds(what, operation, options, flags);
    };
  }

  private static double nanoseconds(
      Case what, Operation operation, ChainedOptionsBuilder options, String... flags)
      throws RunnerException {
    options
        .include(CoderBenchmark.class.getName() + "." + operation.word())
        .param("what", what.asParameter())
        .jvmArgsAppend(flags)
        .timeUnit(TimeUnit.NANOSECONDS)
        .measurementIterations(1)
        .forks(1)
        .shouldFailOnError(true);
    OutputFormat log = OutputFormatFactory.createFormatInstance(System.err, VerboseMode.SILENT);
    return new Runner(options.build(), log).runSingle().getPrimaryResult().getScore();
  }
}
