package io.hadoopec.cli;

import io.hadoopec.internal.entry.JavaVersion;
import org.apache.hadoop.conf.Configured;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.util.Tool;
import org.apache.hadoop.util.ToolRunner;

/** {@code hadoop jar hadoop-ec.jar}. docs/commands.md has the commands and their output. */
public final class HadoopEc extends Configured implements Tool {
  // This class is compiled for Java 8, so that an old JVM can say what is wrong.

  static final int WELL = 0;
  static final int DAMAGED = 1;
  static final int COULD_NOT_RUN = 3;

  private boolean ownsJvm;

  /** Creates the tool. It writes to the standard streams. */
  public HadoopEc() {}

  /** Runs a command, and exits with its status. */
  public static void main(String[] args) {
    int status;
    try {
      HadoopEc tool = new HadoopEc();
      tool.ownsJvm = true;
      status = ToolRunner.run(new HdfsConfiguration(), tool, args);
    } catch (Exception e) {
      status = JavaVersion.isSupported() ? MainCommand.couldNotRun(e) : refuse();
    }
    System.exit(status);
  }

  @Override
  public int run(String[] args) {
    return JavaVersion.isSupported() ? MainCommand.run(getConf(), args, ownsJvm) : refuse();
  }

  private static int refuse() {
    System.err.println(JavaVersion.tooOld());
    return COULD_NOT_RUN;
  }
}
