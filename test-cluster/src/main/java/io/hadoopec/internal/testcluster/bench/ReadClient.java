package io.hadoopec.internal.testcluster.bench;

import com.sun.management.OperatingSystemMXBean;
import io.hadoopec.hdfs.HadoopEcFileSystem;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;

/** Hadoop's client and ours in a JVM of their own. Both have our coders. */
final class ReadClient {
  static final String HADOOP = "Hadoop";
  static final String OURS = "Ours";

  /** The data block that is lost, or on the slow node. */
  static final int BLOCK = 1;

  private static final int MIB = 1 << 20;
  private static final int WARM_UPS = 12;
  private static final int TURNS = 7;
  private static final int STREAMS = 200;

  private final FileSystem stock = new DistributedFileSystem();
  private final FileSystem ours = new HadoopEcFileSystem();
  private final PrintStream out = System.out;
  private final List<FSDataInputStream> streams = new ArrayList<>();

  @SuppressWarnings("ModifiedButNotUsed")
  private final List<byte[]> reserve = new ArrayList<>();

  private ReadClient(Configuration conf) throws IOException {
    stock.initialize(FileSystem.getDefaultUri(conf), conf);
    ours.initialize(FileSystem.getDefaultUri(conf), conf);
  }

  /** Reads its settings from standard input. */
  public static void main(String[] args) throws IOException {
    Configuration conf = new HdfsConfiguration();
    conf.addResource(System.in);
    ReadClient client = new ReadClient(conf);
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    switch (args[0]) {
      case "cpu" -> client.compareCpu(Stream.of(args).skip(1).map(Path::new).toList());
      case "streams" -> client.openStreams(new Path(args[1]), args[2], args[3]);
      default -> client.compareTimes(new Path(args[1]), args[2]);
    }
    System.exit(0);
  }

  private void row(List<?> cells) {
    out.println(
        String.join(
            "\t",
            cells.stream()
                .map(
                    cell ->
                        cell instanceof Double number
                            ? String.format(Locale.ROOT, "%.2f", number)
                            : "" + cell)
                .toList()));
  }

  private void compareCpu(List<Path> files) throws IOException {
    for (ReadPattern pattern : ReadPattern.values()) {
      ratio(files.get(0), pattern, WARM_UPS);
    }
    for (Path file : files) {
      List<Object> cells = new ArrayList<>(List.of("`" + file.getParent().getName() + "`"));
      for (ReadPattern pattern : ReadPattern.values()) {
        cells.add(ratio(file, pattern, TURNS));
      }
      row(cells);
    }
  }

  /** The median of ours over Hadoop's. In each turn both make the same reads. */
  private Object ratio(Path file, ReadPattern pattern, int turns) throws IOException {
    long length = ours.getFileStatus(file).getLen();
    double[] ratios = new double[turns];
    for (int turn = 0; turn < turns; turn++) {
      double[] costs = new double[2];
      for (int i : new int[] {turn % 2, 1 - turn % 2}) {
        long start = pattern == ReadPattern.VECTORED_TIME ? System.nanoTime() : cpuNanos();
        try {
          pattern.reads().make(i == 0 ? stock : ours, file, length, new Random(turn));
        } catch (IOException e) {
          if (i == 0) {
            return "only ours";
          }
          throw e;
        }
        costs[i] =
            (double) (pattern == ReadPattern.VECTORED_TIME ? System.nanoTime() : cpuNanos())
                - start;
      }
      ratios[turn] = costs[1] / costs[0];
    }
    Arrays.sort(ratios);
    return ratios[turns / 2];
  }

  /**
   * Of all threads but the compiler's, where Linux tells that. The JVM's own figure has the
   * compiler in it, and goes in steps of 10 ms.
   */
  private static long cpuNanos() throws IOException {
    java.nio.file.Path tasks = java.nio.file.Path.of("/proc/self/task");
    if (!Files.exists(tasks)) {
      return ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime();
    }
    long nanos = 0;
    try (Stream<java.nio.file.Path> threads = Files.list(tasks)) {
      for (java.nio.file.Path thread : threads.toList()) {
        try {
          if (!Files.readString(thread.resolve("comm")).contains("Compiler")) {
            nanos += Long.parseLong(Files.readString(thread.resolve("schedstat")).split(" ", 2)[0]);
          }
        } catch (IOException hasEnded) {
          // The median passes over the turn in which a thread ends.
        }
      }
    }
    return nanos;
  }

  /** Each stream reads into its second stripe, and stays open. */
  private void openStreams(Path file, String client, String state) throws IOException {
    FileSystem fs = client.equals(OURS) ? ours : stock;
    try (FSDataInputStream in = fs.open(file)) {
      in.readFully(0, new byte[4096]);
    }
    byte[] buffer = new byte[64 << 10];
    long before = liveBytes();
    // Room to measure in, once the heap is full.
    reserve.add(new byte[8 * MIB]);
    try {
      while (streams.size() < STREAMS) {
        FSDataInputStream in = fs.open(file);
        while (in.getPos() < 7 * MIB + 4096) {
          in.readFully(buffer);
        }
        streams.add(in);
      }
    } catch (OutOfMemoryError full) {
      // That is the count.
    }
    reserve.clear();
    double each = (double) (liveBytes() - before) / streams.size() / MIB;
    streams.forEach(FSDataInputStream::unbuffer);
    String count = streams.size() + (streams.size() == STREAMS ? ", as many as were tried" : "");
    row(List.of(state, client, count, each, (double) (liveBytes() - before) / MIB));
  }

  private static long liveBytes() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed()
        + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .mapToLong(BufferPoolMXBean::getMemoryUsed)
            .sum();
  }

  /** Ours starts with nothing known of the nodes. */
  private void compareTimes(Path file, String nodes) throws IOException {
    compareTimes(file, nodes, "Ten of 4 KiB, in that node's cells", readsOfBlock(10, 4 << 10));
    compareTimes(file, nodes, "Two of 256 KiB, likewise", readsOfBlock(2, 256 << 10));
    compareTimes(
        file,
        nodes,
        "A scan of 12 MiB",
        (fs, path, length, random) -> ReadPattern.scan(fs, path, 64 << 10, 12 * MIB));
  }

  private static ReadPattern.Reads readsOfBlock(int count, int size) {
    return (fs, file, length, random) -> {
      try (FSDataInputStream in = fs.open(file)) {
        for (int stripe = 0; stripe < count; stripe++) {
          in.readFully((6L * stripe + BLOCK) * MIB, new byte[size]);
        }
      }
    };
  }

  @SuppressWarnings("deprecation")
  private void compareTimes(Path file, String nodes, String title, ReadPattern.Reads reads)
      throws IOException {
    double[] seconds = new double[2];
    double[] bytes = new double[2];
    for (int i = 0; i < 2; i++) {
      FileSystem fs = i == 0 ? stock : ours;
      FileSystem.clearStatistics();
      long start = System.nanoTime();
      reads.make(fs, file, 0, new Random(1));
      seconds[i] = (System.nanoTime() - start) / 1e9;
      bytes[i] = (double) FileSystem.getStatistics("hdfs", fs.getClass()).getBytesRead();
    }
    row(
        List.of(
            nodes, title, seconds[0], seconds[1], seconds[1] / seconds[0], bytes[1] / bytes[0]));
  }
}
