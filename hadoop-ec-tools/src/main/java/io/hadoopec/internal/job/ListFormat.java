package io.hadoopec.internal.job;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.InputSplit;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.JobContext;
import org.apache.hadoop.mapreduce.lib.input.FileSplit;
import org.apache.hadoop.mapreduce.lib.input.LineRecordReader;
import org.apache.hadoop.mapreduce.lib.input.TextInputFormat;

/** Gives every task the whole list, from which it picks its own lines. */
final class ListFormat extends TextInputFormat {
  /** The local runner would overwrite Hadoop's own setting. */
  private static final String TASKS = "hadoop.ec.job.tasks";

  static void configure(Job job, Path list, int tasks) throws IOException {
    job.setInputFormatClass(ListFormat.class);
    setInputPaths(job, list);
    job.getConfiguration().setInt(TASKS, tasks);
    job.getConfiguration().set("textinputformat.record.delimiter", "\n");
    job.getConfiguration().setInt(LineRecordReader.MAX_LINE_LENGTH, Integer.MAX_VALUE);
  }

  static int tasks(JobContext job) {
    return job.getConfiguration().getInt(TASKS, 1);
  }

  @Override
  public List<InputSplit> getSplits(JobContext job) throws IOException {
    Path list = getInputPaths(job)[0];
    long length = list.getFileSystem(job.getConfiguration()).getFileStatus(list).getLen();
    return Collections.nCopies(tasks(job), new FileSplit(list, 0, length, new String[0]));
  }
}
