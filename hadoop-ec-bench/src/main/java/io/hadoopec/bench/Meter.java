package io.hadoopec.bench;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormat;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Takes one measurement with JMH, in a JVM of its own that has this JVM's flags. */
final class Meter {
  private static final int FIRST_BYTES = 60 << 20;

  private Meter() {}

  /** GB of data a second, once warm. */
  static double speed(Case what, String operation) throws RunnerException {
    double callsPerSecond = run(what, operation, warm(what)).getPrimaryResult().getScore();
    return callsPerSecond * what.k() * what.cellSize() / 1e9;
  }

  /** The bytes that a call allocates, once warm. */
  static double allocation(Case what, String operation) throws RunnerException {
    RunResult result = run(what, operation, warm(what).addProfiler(GCProfiler.class));
    return requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore();
  }

  /** GB of data a second that one of {@link SectorBenchmark}'s codes encodes, once warm. */
  static double sectorSpeed(String what) throws RunnerException {
    RunResult result = run(SectorBenchmark.class.getName() + ".encode", what, warm(8));
    return result.getPrimaryResult().getScore() * SectorBenchmark.dataBytes(what) / 1e9;
  }

  /** GB of data a second in one of {@link EntangleBenchmark}'s cases, once warm. */
  static double entangleSpeed(String what) throws RunnerException {
    RunResult result = run(EntangleBenchmark.class.getName() + ".encode", what, warm(6));
    return result.getPrimaryResult().getScore() * EntangleBenchmark.BYTES / 1e9;
  }

  private static ChainedOptionsBuilder warm(Case what) {
    return warm(what.coder().endsWith("_hadoopec") ? 8 : 1);
  }

  private static ChainedOptionsBuilder warm(int iterations) {
    return new OptionsBuilder()
        .mode(Mode.Throughput)
        .timeUnit(TimeUnit.SECONDS)
        .warmupIterations(iterations)
        .warmupTime(TimeValue.milliseconds(500))
        .measurementIterations(3)
        .measurementTime(TimeValue.milliseconds(400));
  }

  /** The milliseconds that a new JVM takes to create the coder and code its first 60 MiB. */
  static double firstBytes(Case what, String operation) throws RunnerException {
    return run(
            what,
            operation,
            new OptionsBuilder()
                .mode(Mode.SingleShotTime)
                .timeUnit(TimeUnit.MILLISECONDS)
                .warmupIterations(0)
                .measurementIterations(1)
                .measurementBatchSize(FIRST_BYTES / (what.k() * what.cellSize())))
        .getPrimaryResult()
        .getScore();
  }

  private static RunResult run(Case what, String operation, ChainedOptionsBuilder options)
      throws RunnerException {
    return run(CoderBenchmark.class.getName() + "." + operation, what.asParameter(), options);
  }

  private static RunResult run(String benchmark, String what, ChainedOptionsBuilder options)
      throws RunnerException {
    options.include(benchmark).param("what", what).forks(1).shouldFailOnError(true);
    OutputFormat log = OutputFormatFactory.createFormatInstance(System.err, VerboseMode.SILENT);
    return new Runner(options.build(), log).runSingle();
  }
}
