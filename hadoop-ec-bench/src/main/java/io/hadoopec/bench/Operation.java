package io.hadoopec.bench;

import io.hadoopec.internal.speed.Work;
import io.hadoopec.internal.speed.Workload;
import java.util.Locale;

/** What a coder is timed at. */
enum Operation {
  ENCODE,
  DECODE;

  Work on(Workload workload) {
    return this == ENCODE ? workload::encode : workload::decode;
  }

  /** Also the name of the method in {@link CoderBenchmark}. */
  String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
