package io.hadoopec.internal.job;

import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.Mapper;

/** A task: it does the items of the list that bear its number. */
final class ChoreMapper extends Mapper<LongWritable, Text, NullWritable, Text> {
  private static final String CHORE_CLASS = "hadoop.ec.job.chore";
  private static final String COUNTER_GROUP = "hadoop-ec";

  static void configure(Job job, Class<? extends Chore> chore) {
    job.setJarByClass(ChoreMapper.class);
    job.setMapperClass(ChoreMapper.class);
    job.setNumReduceTasks(0);
    // A second attempt would read the same disks, and could heal the same block at the same time.
    job.setSpeculativeExecution(false);
    job.getConfiguration().setClass(CHORE_CLASS, chore, Chore.class);
  }

  @Override
  public void run(Context context) throws IOException, InterruptedException {
    Configuration conf = context.getConfiguration();
    int task = context.getTaskAttemptID().getTaskID().getId();
    if (!context.nextKeyValue()) {
      throw new IOException("The job's list is empty.");
    }
    Chore chore = Json.read(entry(context).json(), conf.getClass(CHORE_CLASS, null, Chore.class));
    Chore.Tally tally =
        (counter, amount) -> {
          context.getCounter(COUNTER_GROUP, counter).increment(amount);
          context.progress();
        };
    try (Chore.Worker worker = chore.start(conf, ListFormat.tasks(context), tally)) {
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
