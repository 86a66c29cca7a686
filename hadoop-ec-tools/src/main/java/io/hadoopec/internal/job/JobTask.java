package io.hadoopec.internal.job;

import java.io.Closeable;
import java.io.IOException;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;

/**
 * What the tasks of a job do with each item. It travels to them as JSON, and so do items and
 * results. Doing an item twice must do no harm.
 */
interface JobTask {
  /** The counter of the bytes that a task has gone through. */
  String BYTES = "bytes";

  /** Adds to one of the job's counters, and shows that the task is alive. */
  interface Tally {
    void add(String counter, long amount);

    /** Counts one more in a state, under the name that the report gives it. */
    default void count(Enum<?> state) {
      add(state.name().toLowerCase(Locale.ROOT).replace('_', '-'), 1);
    }
  }

  /** Does the items of one task. */
  interface Worker extends Closeable {
    /** Takes an item as JSON, and returns its result. Throwing fails the task's attempt. */
    Object run(String item) throws IOException;

    @Override
    default void close() throws IOException {}
  }

  Worker start(Configuration conf, int tasks, Tally tally) throws IOException;
}
