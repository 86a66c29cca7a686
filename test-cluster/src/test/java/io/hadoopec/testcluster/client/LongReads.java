package io.hadoopec.testcluster.client;

import io.hadoopec.testcluster.rig.ClusterExtension;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Takes a path, a number of threads and a length. Each makes positional reads of that length. */
final class LongReads {
  private LongReads() {}

  /** What it prints if every thread has read the right bytes. */
  static String success(byte[] file, int length) {
    return "Hashes: [" + Arrays.hashCode(Arrays.copyOf(file, length)) + "]";
  }

  public static void main(String[] arguments) throws Exception {
    Path path = new Path(arguments[0]);
    int count = Integer.parseInt(arguments[1]);
    int length = Integer.parseInt(arguments[2]);
    FileSystem fs = path.getFileSystem(ClusterExtension.shippedSettings());
    CyclicBarrier start = new CyclicBarrier(count);
    Callable<Integer> reads =
        () -> {
          byte[] bytes = new byte[length];
          try (FSDataInputStream in = fs.open(path)) {
            start.await();
            for (int i = 0; i < 2; i++) {
              in.readFully(0, bytes);
            }
          }
          return Arrays.hashCode(bytes);
        };
    ExecutorService threads = Executors.newFixedThreadPool(count);
    Set<Integer> hashes = new HashSet<>();
    try {
      for (Future<Integer> hash : threads.invokeAll(Collections.nCopies(count, reads))) {
        hashes.add(hash.get());
      }
    } catch (ExecutionException e) {
      System.out.println("Failed with " + e.getCause());
    } finally {
      threads.shutdownNow();
    }
    System.out.println("Hashes: " + hashes);
    System.out.println("Threads: " + ManagementFactory.getThreadMXBean().getPeakThreadCount());
  }
}
