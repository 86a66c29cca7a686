package io.hadoopec.internal.job;

import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.lib.output.TextOutputFormat;

/** One file for each task, with a line for each item. Only one attempt's file is committed. */
final class ResultsFormat extends TextOutputFormat<NullWritable, Text> {
  static void configure(Job job, Path directory) {
    job.setOutputFormatClass(ResultsFormat.class);
    setOutputPath(job, directory);
    setCompressOutput(job, false);
  }

  static Path file(Path directory, int task) {
    return new Path(directory, "task-" + task);
  }

  @Override
  public Path getDefaultWorkFile(TaskAttemptContext attempt, String extension) throws IOException {
    return file(
        super.getDefaultWorkFile(attempt, extension).getParent(),
        attempt.getTaskAttemptID().getTaskID().getId());
  }
}
