package io.hadoopec.testjobs;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.lib.output.FileOutputCommitter;
import org.apache.hadoop.mapreduce.lib.output.PathOutputCommitter;
import org.apache.hadoop.mapreduce.lib.output.PathOutputCommitterFactory;

/**
 * Halts the JVM of the first task's first attempt, once it has done and committed all its work. It
 * fails a job that may run two attempts at once.
 */
final class DyingCommitter extends PathOutputCommitterFactory {
  static Configuration in(Configuration conf) {
    conf.set(COMMITTER_FACTORY_CLASS, DyingCommitter.class.getName());
    return conf;
  }

  @Override
  public PathOutputCommitter createOutputCommitter(Path output, TaskAttemptContext context)
      throws IOException {
    if (context.getConfiguration().getBoolean(MRJobConfig.MAP_SPECULATIVE, true)) {
      throw new IOException("The job allows speculative tasks.");
    }
    return new FileOutputCommitter(output, context) {
      @Override
      public void commitTask(TaskAttemptContext task) throws IOException {
        super.commitTask(task);
        TaskAttemptID attempt = task.getTaskAttemptID();
        if (attempt.getTaskID().getId() == 0 && attempt.getId() == 0) {
          Runtime.getRuntime().halt(1);
        }
      }
    };
  }
}
