package io.hadoopec.bench;

import io.hadoopec.internal.speed.Turns;
import io.hadoopec.internal.speed.Workload;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One stripe through a raw coder. {@link NewJvms} sets the mode: steady state, or a new JVM. */
@State(Scope.Thread)
public class CoderBenchmark {
  /** A {@link Case}. */
  @Param("rs_hadoopec:6:3:1048576:false")
  public String what = "";

  /** Whether to wait for the vector kernel first. */
  @Param("false")
  public boolean isWarm;

  @SuppressWarnings("NullAway.Init") // JMH calls setUp.
  private Workload workload;

  @Setup
  public void setUp() throws IOException {
    workload = Case.parse(what).workload();
    if (isWarm) {
      Turns.warmUp(workload::encode);
    }
  }

  @Benchmark
  public void encode() throws IOException {
    workload.encode();
  }

  @Benchmark
  public void decode() throws IOException {
    workload.decode();
  }

  @TearDown
  public void verify() throws IOException {
    workload.verify();
  }
}
