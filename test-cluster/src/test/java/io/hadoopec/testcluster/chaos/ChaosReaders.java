package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.testcluster.LocalCluster;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Reads files all the time, and judges each read against the model. */
public final class ChaosReaders implements AutoCloseable {
  private static final int THREADS = 2;

  private final ChaosModel model;
  private final LocalCluster cluster;
  private final FileSystem fs;
  private final List<CompletableFuture<Void>> threads = new ArrayList<>();
  private volatile boolean isClosed;

  ChaosReaders(ChaosModel model, LocalCluster cluster, Random seeds) throws IOException {
    this.model = model;
    this.cluster = cluster;
    fs = cluster.fs();
    for (int i = 0; i < THREADS; i++) {
      Random random = new Random(seeds.nextLong());
      threads.add(
          CompletableFuture.runAsync(() -> keepReading(random), t -> new Thread(t).start()));
    }
  }

  private void keepReading(Random random) {
    while (!isClosed) {
      read(ChaosModel.any(model.paths(), random), random.nextBoolean() ? null : random, false);
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
    }
  }

  /** Throws what a reader has found, and only once: an exception cannot suppress itself. */
  void check() {
    for (CompletableFuture<Void> thread : List.copyOf(threads)) {
      if (thread.isDone()) {
        threads.remove(thread);
        thread.join();
      }
    }
  }

  void readWhole(String path) {
    read(path, null, false);
  }

  /** Interrupts a read, and then reads on from the same stream. */
  void cancelRead(String path, Random random) {
    read(path, new Random(random.nextLong()), true);
  }

  private void read(String path, Random ranges, boolean cancels) {
    model.forgetting.readLock().lock();
    int epoch = model.nameNodeEpoch.get();
    ChaosFile file = model.files.get(path);
    try {
      if (file != null && compare(fs, path, file, ranges, cancels)) {
        boolean isHurt = !file.wounds.isEmpty() || model.lostNodes.get() > 0;
        model.count(isHurt ? "reads right, with damage about" : "reads right, of whole files");
      }
    } catch (IOException e) {
      model.count("reads refused: " + excuse(path, file, epoch, e));
    } finally {
      model.forgetting.readLock().unlock();
    }
  }

  private String excuse(String path, ChaosFile file, int epoch, IOException failure) {
    int lostNodes = model.lostNodes.get();
    String message = String.valueOf(failure.getMessage());
    if (model.files.get(path) != file) {
      return "moved or deleted meanwhile";
    } else if (epoch % 2 == 1 || epoch != model.nameNodeEpoch.get()) {
      return "the NameNode was restarting";
    } else if (!file.survives(lostNodes) && namesItsCause(path, failure)) {
      return "past tolerance";
    } else if (!file.survivesByBlocks(lostNodes) && message.contains("nothing is lost")) {
      return "the NameNode hid a reported block";
    }
    throw new AssertionError(path + " (" + file + ") with " + lostNodes + " nodes lost", failure);
  }

  public static boolean namesItsCause(String path, Throwable failure) {
    String message = String.valueOf(failure.getMessage());
    return message.startsWith("Cannot read " + path) && message.contains("its parity covers");
  }

  /** Hadoop's client may fail on any damage, and reports what it meets to the NameNode. */
  void tryInStockClient(String path) {
    try {
      readInStockClient(path);
    } catch (IOException e) {
      model.count("reads of Hadoop's client refused, with damage about");
    }
  }

  /**
   * Hadoop's client must read a healed file. It tries only one copy of a block, so it gets another
   * go while the NameNode lists a surplus copy, which its node may have deleted already.
   */
  void requireInStockClient(String path) throws IOException {
    LocalCluster.await(
        path + " in Hadoop's client",
        () -> {
          boolean hadSurplus = hasSurplus(path);
          try {
            return readInStockClient(path);
          } catch (IOException e) {
            if (!hadSurplus && !hasSurplus(path)) {
              throw new AssertionError(path + " in Hadoop's client", e);
            }
            model.event("reads of Hadoop's client that met a surplus copy", path + " " + e);
            return false;
          }
        });
  }

  private boolean hasSurplus(String path) throws IOException {
    return StripedFile.load(cluster.fs().getClient(), path).groups().stream()
        .anyMatch(g -> IntStream.range(0, g.n()).anyMatch(b -> g.replicasOf(b).size() > 1));
  }

  private boolean readInStockClient(String path) throws IOException {
    try (FileSystem stock = cluster.newStockClient()) {
      return compare(stock, path, model.files.get(path), null, false);
    } catch (NullPointerException e) {
      // Hadoop's stream closes itself when it gives up, and then tries again without a decoder.
      if (!String.valueOf(e.getMessage()).contains("RawErasureDecoder.preferDirectBuffer")) {
        throw e;
      }
      throw new IOException("Hadoop's stream gave up on " + path, e);
    }
  }

  /** Reads it all, or a few ranges. Returns false if the path may have been another file's. */
  private boolean compare(
      FileSystem from, String path, ChaosFile file, Random ranges, boolean cancels)
      throws IOException {
    try (FSDataInputStream in = from.open(new Path(path))) {
      if (model.files.get(path) != file) {
        return false;
      } else if (ranges == null || file.bytes.length == 0) {
        assertSame(path, file, 0, file.bytes.length, in.readAllBytes());
        return true;
      }
      byte[] abandoned = cancels ? cancel(in, path, file, ranges.nextInt(20_000_000)) : new byte[0];
      for (int i = 0; i < 3; i++) {
        int start = ranges.nextInt(file.bytes.length);
        int length =
            Math.min(file.bytes.length - start, 1 + ranges.nextInt(1 << ranges.nextInt(19)));
        byte[] bytes = new byte[length];
        switch (ranges.nextInt(3)) {
          case 0 -> in.readFully(start, bytes);
          case 1 -> {
            ByteBuffer direct = ByteBuffer.allocateDirect(length);
            in.readFully(start, direct);
            direct.get(0, bytes);
          }
          default -> {
            in.seek(start);
            in.readFully(bytes);
          }
        }
        assertSame(path, file, start, length, bytes);
      }
      assertThat(Arrays.mismatch(abandoned, new byte[abandoned.length]))
          .as("the first byte that came after its read had ended")
          .isEqualTo(-1);
      return true;
    }
  }

  /** Returns the buffer of the read, which it has cleared since. */
  private byte[] cancel(FSDataInputStream in, String path, ChaosFile file, int nanos) {
    byte[] bytes = new byte[file.bytes.length];
    AtomicBoolean isCancelled = new AtomicBoolean();
    CompletableFuture<Thread> reader = new CompletableFuture<>();
    Runnable reading =
        () -> {
          reader.complete(Thread.currentThread());
          try {
            while (!isCancelled.get()) {
              if (nanos % 2 == 0) {
                in.readFully(0, bytes);
              } else {
                in.seek(0);
                in.readFully(bytes);
              }
              assertSame(path, file, 0, bytes.length, bytes);
            }
          } catch (IOException e) {
            if (isCancelled.get()) {
              model.fault("reads cancelled", path + " " + e);
            }
          }
          Arrays.fill(bytes, (byte) 0);
        };
    CompletableFuture<Void> done =
        CompletableFuture.runAsync(reading, task -> new Thread(task).start());
    Thread thread = reader.join();
    LockSupport.parkNanos(nanos);
    isCancelled.set(true);
    thread.interrupt();
    done.join();
    return bytes;
  }

  private static void assertSame(String path, ChaosFile file, int start, int length, byte[] read) {
    assertThat(Arrays.mismatch(read, 0, read.length, file.bytes, start, start + length))
        .as("the first WRONG BYTE of %d from %d in %s (%s)", length, start, path, file)
        .isEqualTo(-1);
  }

  @Override
  public void close() {
    isClosed = true;
    threads.forEach(CompletableFuture::join);
  }
}
