package io.hadoopec.testjobs;

import java.io.IOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.Mapper;
import org.apache.hadoop.mapreduce.Reducer;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.lib.input.CombineTextInputFormat;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.hadoop.mapreduce.lib.output.MultipleOutputs;

/**
 * Sorts the lines of each file /data/KIND/DIRECTORY/PART into a file
 * /data/KIND/OUTPUT/PART-r-00000. The lines of the archive go to the job's own output, which is
 * committed into a row layout.
 */
final class SortJob {
  static final String PROBE = "test.probe";
  static final String VECTOR_BYTES = "vector bytes";
  static final Kind COMMITTED = Kind.ROTATED_RS_ROWS;

  private static final String OUTPUT = "test.output";

  private SortJob() {}

  static Job create(Configuration conf, List<Path> inputs, String output) throws IOException {
    conf.set(OUTPUT, output);
    Job job = Job.getInstance(conf, "sort");
    job.setInputFormatClass(CombineTextInputFormat.class);
    CombineTextInputFormat.setInputPaths(job, inputs.toArray(Path[]::new));
    job.setMapperClass(Label.class);
    job.setReducerClass(Deliver.class);
    job.setOutputKeyClass(Text.class);
    job.setOutputValueClass(NullWritable.class);
    FileOutputFormat.setOutputPath(job, fromArchive(output));
    return job;
  }

  static Path fromArchive(String output) {
    return COMMITTED.path(output + "-from-archive");
  }

  private static void probe(TaskAttemptContext task) throws IOException, InterruptedException {
    if (task.getConfiguration().getBoolean(PROBE, false)) {
      task.getCounter(VECTOR_BYTES, task.getTaskAttemptID().getTaskType().name())
          .increment(VectorProbe.vectorBytesOfWrite(task.getConfiguration(), Kind.RS.directory()));
    }
  }

  static final class Label extends Mapper<LongWritable, Text, Text, NullWritable> {
    @Override
    protected void map(LongWritable offset, Text line, Context task)
        throws IOException, InterruptedException {
      Path file = new Path(task.getConfiguration().get(MRJobConfig.MAP_INPUT_FILE));
      String kind = file.getParent().getParent().getName();
      task.write(new Text(kind + " " + file.getName() + " " + line), NullWritable.get());
    }

    @Override
    protected void cleanup(Context task) throws IOException, InterruptedException {
      probe(task);
    }
  }

  static final class Deliver extends Reducer<Text, NullWritable, Text, NullWritable> {
    private MultipleOutputs<Text, NullWritable> outputs;

    @Override
    protected void setup(Context task) {
      outputs = new MultipleOutputs<>(task);
    }

    @Override
    protected void reduce(Text key, Iterable<NullWritable> copies, Context task)
        throws IOException, InterruptedException {
      String[] words = key.toString().split(" ", 3);
      String output = task.getConfiguration().get(OUTPUT);
      for (NullWritable copy : copies) {
        if (words[0].equals("ARCHIVE")) {
          task.write(new Text(words[2]), copy);
        } else {
          outputs.write(
              new Text(words[2]), copy, Kind.valueOf(words[0]).path(output) + "/" + words[1]);
        }
      }
    }

    @Override
    protected void cleanup(Context task) throws IOException, InterruptedException {
      outputs.close();
      probe(task);
    }
  }
}
