package io.hadoopec.internal.client;

import io.hadoopec.internal.error.Interrupts;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.IntFunction;
import org.apache.hadoop.fs.FSExceptionMessages;
import org.apache.hadoop.fs.FileRange;
import org.apache.hadoop.fs.VectoredReadUtils;

/**
 * Reads many ranges side by side, and neighbours in one scan. As with Hadoop's own stream, every
 * range is done when the call returns, and has its failure to itself.
 */
final class VectoredRead {
  private static final int MOST_THREADS = 8;

  /** It takes less to pass over this much than to ask again. */
  private static final int LONGEST_GAP = 16 << 10;

  private static final int LONGEST_BATCH = 4 << 20;

  /** One range, and where its bytes go. */
  record Part(long offset, ByteBuffer buffer, CompletableFuture<ByteBuffer> result) {
    long end() {
      return offset + buffer.limit();
    }
  }

  /** Reads ranges in one scan. */
  @FunctionalInterface
  interface Reader {
    /**
     * Fills the buffers of these parts, which are in order, within the file, and do not overlap.
     */
    void fill(List<Part> parts) throws IOException;
  }

  private final Reader reader;
  private final Queue<List<Part>> batches = new ConcurrentLinkedQueue<>();

  /** Each thread shares it while it writes to a buffer. */
  private final ReadWriteLock writing = new ReentrantReadWriteLock();

  private VectoredRead(Reader reader) {
    this.reader = reader;
  }

  static void read(
      List<? extends FileRange> ranges,
      IntFunction<ByteBuffer> allocate,
      long fileLength,
      Reader reader,
      ExecutorService threads)
      throws IOException {
    VectoredReadUtils.validateVectoredReadRanges(ranges);
    List<Part> parts = new ArrayList<>();
    for (FileRange range : ranges) {
      CompletableFuture<ByteBuffer> result = new CompletableFuture<>();
      range.setData(result);
      if (range.getLength() == 0) {
        result.complete(allocate.apply(0).limit(0));
      } else if (range.getOffset() > fileLength - range.getLength()) {
        result.completeExceptionally(new EOFException(FSExceptionMessages.EOF_IN_READ_FULLY));
      } else {
        ByteBuffer buffer = allocate.apply(range.getLength()).clear().limit(range.getLength());
        parts.add(new Part(range.getOffset(), buffer, result));
      }
    }
    parts.sort(Comparator.comparingLong(Part::offset));
    new VectoredRead(reader).run(parts, threads);
  }

  private void run(List<Part> parts, ExecutorService threads) throws InterruptedIOException {
    for (int first = 0, end; first < parts.size(); first = end) {
      end = first + 1;
      while (end < parts.size() && joins(parts.get(first), parts.get(end - 1), parts.get(end))) {
        end++;
      }
      batches.add(parts.subList(first, end));
    }
    int count = Math.min(MOST_THREADS, batches.size());
    try {
      if (count == 1) {
        work();
      } else {
        threads.invokeAll(Collections.<Callable<Boolean>>nCopies(count, this::work));
      }
      Interrupts.check();
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } finally {
      batches.clear();
      // The threads have been interrupted, so this is a short wait.
      writing.writeLock().lock();
      parts.forEach(
          part -> {
            if (!part.result.isDone()) {
              part.result.completeExceptionally(new InterruptedIOException("Interrupted"));
            }
          });
    }
  }

  private static boolean joins(Part first, Part last, Part next) {
    long gap = next.offset - last.end();
    return gap >= 0 && gap <= LONGEST_GAP && next.end() - first.offset <= LONGEST_BATCH;
  }

  private boolean work() {
    if (!writing.readLock().tryLock()) {
      return false;
    }
    try {
      for (List<Part> batch = batches.poll(); batch != null; batch = batches.poll()) {
        fill(batch);
      }
      return true;
    } finally {
      writing.readLock().unlock();
    }
  }

  private void fill(List<Part> batch) {
    try {
      reader.fill(batch);
      batch.forEach(part -> part.result.complete(part.buffer.flip()));
    } catch (IOException | RuntimeException | Error e) {
      if (batch.size() == 1 || Interrupts.isCauseOf(e)) {
        batch.forEach(part -> part.result.completeExceptionally(e));
      } else {
        batch.forEach(
            part -> fill(List.of(new Part(part.offset, part.buffer.rewind(), part.result))));
      }
    }
  }
}
