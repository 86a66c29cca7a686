package io.hadoopec.internal.job;

import java.io.IOException;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;

/**
 * How to run a job.
 *
 * @param tasks the most map tasks that it may have
 * @param onSubmit hears the job's id
 */
public record JobSettings(Configuration conf, String name, int tasks, Consumer<String> onSubmit) {
  /** The client keeps the results of every task open while it reports. */
  public static final int MAX_TASKS = 1000;

  /** With so few tasks that each gets some of this rate. A rate of 0 is no limit. */
  JobSettings sharing(int kibPerSecond) {
    return kibPerSecond == 0
        ? this
        : new JobSettings(conf, name, Math.min(tasks, kibPerSecond), onSubmit);
  }

  Batch begin(JobTask work) throws IOException {
    try {
      Class.forName("org.apache.hadoop.mapreduce.Job");
    } catch (ClassNotFoundException e) {
      throw new IOException(
          "MapReduce is not on the class path. Add Hadoop's MapReduce and YARN jars, or leave out --mapreduce.",
          e);
    }
    return new Batch(this, work);
  }
}
