package io.hadoopec.internal.testcluster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.OperatingSystemMXBean;
import io.hadoopec.internal.testcluster.JavaCommand;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.HdfsConfiguration;

/** A writer in a JVM of its own, which says in which threads its CPU time goes. */
final class WritingClient {
  /** It writes this much to one file, which must be one block group so that no thread ends. */
  static final int GIB = 4;

  private static final int SMALL_FILES = 60;
  private static final byte[] MIB = new byte[1 << 20];

  /**
   * CPU seconds.
   *
   * @param first for the JVM's first GiB
   * @param later for each later GiB, of which the next two are parts
   * @param writing in the thread that writes, which also codes
   * @param sending in Hadoop's threads, which send packets and take their acknowledgements
   * @param smallFile for a file of 1 MiB
   */
  record Cost(double first, double later, double writing, double sending, double smallFile) {}

  private record Times(double process, double thisThread, double otherThreads) {
    static Times now() {
      ThreadMXBean threads = ManagementFactory.getThreadMXBean();
      long all = LongStream.of(threads.getAllThreadIds()).map(threads::getThreadCpuTime).sum();
      long own = threads.getCurrentThreadCpuTime();
      long process =
          ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
      return new Times(process / 1e9, own / 1e9, (all - own) / 1e9);
    }

    Times since(Times start, int parts) {
      return new Times(
          (process - start.process) / parts,
          (thisThread - start.thisThread) / parts,
          (otherThreads - start.otherThreads) / parts);
    }
  }

  private WritingClient() {}

  static Cost run(Configuration site, Path file) throws IOException, InterruptedException {
    Process client =
        new JavaCommand()
            .process(WritingClient.class, file.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (OutputStream in = client.getOutputStream()) {
      site.writeXml(in);
    }
    String output = new String(client.getInputStream().readAllBytes(), UTF_8);
    if (client.waitFor() != 0) {
      throw new IOException("The writer failed with status " + client.exitValue());
    }
    double[] figures = output.lines().mapToDouble(Double::parseDouble).toArray();
    return new Cost(figures[0], figures[1], figures[2], figures[3], figures[4]);
  }

  /** Reads its settings from standard input, and prints the figures of a {@link Cost}. */
  public static void main(String[] args) throws IOException {
    PrintStream terminal = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    Configuration conf = new HdfsConfiguration();
    conf.addResource(System.in);
    FileSystem fs = FileSystem.get(conf);
    Path file = new Path(args[0]);
    new Random(1).nextBytes(MIB);
    Times first;
    Times later;
    try (OutputStream out = fs.create(file)) {
      first = writeGibs(out, 1);
      later = writeGibs(out, GIB - 1);
    }
    // The first round is for the JIT.
    writeSmallFiles(fs, file);
    Times small = writeSmallFiles(fs, file);
    Stream.of(first.process, later.process, later.thisThread, later.otherThreads, small.process)
        .forEach(terminal::println);
    System.exit(0);
  }

  private static Times writeGibs(OutputStream out, int count) throws IOException {
    Times start = Times.now();
    for (int mib = 0; mib < count * 1024; mib++) {
      out.write(MIB);
    }
    return Times.now().since(start, count);
  }

  private static Times writeSmallFiles(FileSystem fs, Path file) throws IOException {
    Times start = Times.now();
    for (int i = 0; i < SMALL_FILES; i++) {
      try (OutputStream out = fs.create(file)) {
        out.write(MIB);
      }
    }
    return Times.now().since(start, SMALL_FILES);
  }
}
