package io.hadoopec.internal.job;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.Mapper;

/**
 * A task: it does the items of the list that bear its number. A node may have another release than
 * the client that submits the job, so this class's name is a format, as are the names in it.
 */
final class ChoreMapper extends Mapper<LongWritable, Text, NullWritable, Text> {
  private static final String KIND = "hadoop.ec.job.chore";
  private static final Map<String, Class<? extends JobTask>> KINDS =
      Map.of(
          "io.hadoopec.internal.job.FileChore",
          FileTask.class,
          "io.hadoopec.internal.job.ArchiveChore",
          ArchiveTask.class,
          "convert",
          ConvertTask.class);
  private static final String COUNTER_GROUP = "hadoop-ec";

  static void configure(Job job, Class<? extends JobTask> work) {
    job.setJarByClass(ChoreMapper.class);
    job.setMapperClass(ChoreMapper.class);
    job.setNumReduceTasks(0);
    // A second attempt would read the same disks, and could heal the same block at the same time.
    job.setSpeculativeExecution(false);
    KINDS.forEach(
        (name, type) -> {
          if (type == work) {
            job.getConfiguration().set(KIND, name);
          }
        });
  }

  @Override
  public void run(Context context) throws IOException, InterruptedException {
    Configuration conf = context.getConfiguration();
    int task = context.getTaskAttemptID().getTaskID().getId();
    if (!context.nextKeyValue()) {
      throw new IOException("The job's list is empty.");
    }
    JobTask work =
        Json.read(
            entry(context).json(),
            requireNonNull(
                KINDS.get(conf.get(KIND)), "This node's hadoop-ec is too old for the job"));
    JobTask.Tally tally =
        (counter, amount) -> {
          context.getCounter(COUNTER_GROUP, counter).increment(amount);
          context.progress();
        };
    try (JobTask.Worker worker = work.start(conf, ListFormat.tasks(context), tally)) {
      while (context.nextKeyValue()) {
        Entry entry = entry(context);
        if (entry.task() == task) {
          context.write(NullWritable.get(), new Text(Json.write(worker.run(entry.json()))));
        }
      }
    }
  }

  private Entry entry(Context context) throws IOException, InterruptedException {
    return Entry.parse(context.getCurrentValue().toString());
  }
}
