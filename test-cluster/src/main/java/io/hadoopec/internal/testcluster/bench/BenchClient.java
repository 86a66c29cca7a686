package io.hadoopec.internal.testcluster.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.OperatingSystemMXBean;
import io.hadoopec.cli.HadoopEc;
import io.hadoopec.internal.testcluster.JavaCommand;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.tools.DistCp;
import org.apache.hadoop.util.Daemon;
import org.apache.hadoop.util.ToolRunner;

/** A client in a JVM of its own, so that its costs are apart from the cluster's. */
final class BenchClient {
  /** A setting. It has all garbage collected every two seconds, which slows the work. */
  static final String WATCHES_HEAP = "hadoop.ec.bench.heap";

  private static final int MIB = 1 << 20;

  /**
   * What a client's work cost it. The heap is the most that was live, or 0 unless it is watched.
   */
  record Cost(double seconds, double cpuSeconds, double heapMib) {}

  private BenchClient() {}

  /**
   * Runs {@code write PATH MIB}, {@code read PATH}, {@code distcp ...}, or else a command of
   * hadoop-ec's.
   */
  static Cost run(Configuration site, String... work) throws IOException, InterruptedException {
    Process client =
        new JavaCommand()
            .process(BenchClient.class, work)
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (OutputStream in = client.getOutputStream()) {
      site.writeXml(in);
    }
    String[] figures =
        new String(client.getInputStream().readAllBytes(), UTF_8).strip().split(" ", -1);
    if (client.waitFor() != 0) {
      throw new IOException(List.of(work) + " failed with status " + client.exitValue());
    }
    return new Cost(
        Double.parseDouble(figures[0]),
        Double.parseDouble(figures[1]),
        Double.parseDouble(figures[2]));
  }

  /** Reads its settings from standard input, and prints the cost of all that follows its start. */
  public static void main(String[] args) throws Exception {
    Configuration conf = new HdfsConfiguration();
    conf.addResource(System.in);
    FileSystem fs = FileSystem.get(conf);
    fs.exists(new Path("/"));
    PrintStream out = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    AtomicLong heap = new AtomicLong();
    long cpu = system.getProcessCpuTime();
    long start = System.nanoTime();
    int status = 0;
    switch (args[0]) {
      case "write" -> write(fs, new Path(args[1]), Integer.parseInt(args[2]));
      case "read" -> read(fs, new Path(args[1]));
      case "distcp" ->
          status =
              ToolRunner.run(
                  conf, new DistCp(conf, null), Arrays.copyOfRange(args, 1, args.length));
      default -> {
        if (conf.getBoolean(WATCHES_HEAP, false)) {
          watch(heap);
        }
        stopGuardAfterItsScrub(Thread.currentThread());
        status = ToolRunner.run(conf, new HadoopEc(), args);
      }
    }
    out.println(
        (System.nanoTime() - start) / 1e9
            + " "
            + (system.getProcessCpuTime() - cpu) / 1e9
            + " "
            + (double) heap.get() / MIB);
    System.exit(status);
  }

  /** A guard is interrupted once it has said that both a sweep and a scrub are done. */
  private static void stopGuardAfterItsScrub(Thread command) {
    Set<String> awaited = new HashSet<>(Set.of("sweep done", "scrub done"));
    System.setOut(
        new PrintStream(OutputStream.nullOutputStream()) {
          @Override
          public void write(byte[] bytes, int offset, int length) {
            if (awaited.removeIf(new String(bytes, offset, length, UTF_8)::contains)
                && awaited.isEmpty()) {
              command.interrupt();
            }
          }
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It ends with the JVM.
  private static void watch(AtomicLong heap) {
    ScheduledExecutorService timer =
        Executors.newSingleThreadScheduledExecutor(new Daemon.DaemonFactory());
    timer.scheduleWithFixedDelay(
        () -> {
          System.gc();
          heap.accumulateAndGet(
              ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(), Math::max);
        },
        500,
        2000,
        TimeUnit.MILLISECONDS);
  }

  static void write(FileSystem fs, Path file, int mib) throws IOException {
    byte[] bytes = new byte[MIB];
    new Random(1).nextBytes(bytes);
    try (OutputStream out = fs.create(file)) {
      for (int i = 0; i < mib; i++) {
        out.write(bytes);
      }
    }
  }

  private static void read(FileSystem fs, Path file) throws IOException {
    byte[] bytes = new byte[MIB];
    long left = fs.getFileStatus(file).getLen();
    try (InputStream in = fs.open(file)) {
      while (left > 0) {
        left -= in.readNBytes(bytes, 0, MIB);
      }
    }
  }
}
