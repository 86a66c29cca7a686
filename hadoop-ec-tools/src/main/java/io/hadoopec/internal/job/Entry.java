package io.hadoopec.internal.job;

/**
 * A line of a job's list: an item and the task that is to do it, or else one of two other kinds.
 */
record Entry(int task, String json) {
  /** The first line, which holds the work. The job's settings would not keep all text as it is. */
  static final int WORK = -1;

  /** A result that needed no task. */
  static final int DONE = -2;

  static Entry parse(String line) {
    int space = line.indexOf(' ');
    return new Entry(Integer.parseInt(line, 0, space, 10), line.substring(space + 1));
  }

  String line() {
    return task + " " + json + "\n";
  }
}
