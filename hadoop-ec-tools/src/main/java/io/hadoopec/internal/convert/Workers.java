package io.hadoopec.internal.convert;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.error.WorkerThread;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Converts files in this JVM, several at once. The walk waits for a thread that is free. */
public final class Workers {
  private static final long SECONDS_TO_CLEAR_UP = 20;

  private final Conversion conversion;
  private final Consumer<Outcome> listener;
  private final int count;
  private final Semaphore idle;
  private final ExecutorService threads;
  private final AtomicReference<@Nullable IOException> fatal = new AtomicReference<>();

  private Workers(Conversion conversion, int count, Consumer<Outcome> listener) {
    this.conversion = conversion;
    this.listener = listener;
    this.count = count;
    idle = new Semaphore(count);
    threads = Executors.newFixedThreadPool(count, WorkerThread::new);
  }

  /**
   * Returns when all are done.
   *
   * @param covers as for {@link Conversion#select}
   * @param listener hears of one file at a time, as each ends
   */
  public static void run(
      Conversion conversion,
      List<String> roots,
      Predicate<String> covers,
      int count,
      Consumer<Outcome> listener)
      throws IOException {
    Workers workers = new Workers(conversion, count, listener);
    try {
      for (String root : roots) {
        conversion.select(
            root, covers, (path, file) -> workers.start(path, file.getFileId()), workers::report);
      }
      workers.await(workers.count);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } finally {
      Interrupts.cleanUp(workers::stop);
    }
  }

  private void start(String path, long id) throws InterruptedIOException {
    await(1);
    threads.execute(() -> convert(path, id));
  }

  private void convert(String path, long id) {
    try {
      report(conversion.convert(path, id));
    } catch (IOException | RuntimeException e) {
      fatal.compareAndSet(null, new IOException(Errors.message(e), e));
    } catch (Error e) {
      String cure = e instanceof OutOfMemoryError ? ". Give it more heap, or fewer --threads." : "";
      fatal.compareAndSet(null, new IOException("Converting " + path + " met " + e + cure, e));
    } finally {
      idle.release();
    }
  }

  private synchronized void report(Outcome outcome) {
    listener.accept(outcome);
  }

  /** The walk would take an {@link IOException} for the fault of one file, and go on. */
  private void await(int wanted) throws InterruptedIOException {
    Interrupts.check();
    try {
      idle.acquire(wanted);
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    }
    IOException failure = fatal.get();
    if (failure != null) {
      throw new UncheckedIOException(failure);
    }
  }

  private void stop() throws InterruptedIOException {
    threads.shutdownNow();
    try {
      threads.awaitTermination(SECONDS_TO_CLEAR_UP, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    }
  }
}
