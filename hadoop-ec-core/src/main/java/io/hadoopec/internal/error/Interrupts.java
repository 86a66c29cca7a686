package io.hadoopec.internal.error;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Supplier;

/**
 * Keeps an interrupt from passing for a fault. Hadoop reports one in many ways, and a caller that
 * goes on after an {@link IOException} would otherwise blame a file or a node for it.
 *
 * <p>Whatever is thrown here leaves the thread marked as interrupted.
 */
public final class Interrupts {
  /** Work that gives no result. */
  @FunctionalInterface
  public interface Action {
    void run() throws IOException;
  }

  private Interrupts() {}

  /** Throws if this thread has been interrupted. */
  public static void check() throws InterruptedIOException {
    if (isInterrupted()) {
      throw mark();
    }
  }

  /** Throws if an interrupt may be the cause of this failure. */
  public static void check(Throwable failure) throws InterruptedIOException {
    if (isCauseOf(failure)) {
      InterruptedIOException plain = mark();
      throw failure instanceof InterruptedIOException told ? told : plain;
    }
  }

  /**
   * Hadoop gives some timeouts as an interrupt, and only a {@link WorkerThread} can tell them
   * apart.
   */
  public static boolean isCauseOf(Throwable failure) {
    return isInterrupted()
        || (failure instanceof InterruptedIOException
            && !(Thread.currentThread() instanceof WorkerThread)
            && !(failure instanceof SocketTimeoutException));
  }

  private static boolean isInterrupted() {
    return Thread.currentThread().isInterrupted() || WorkerThread.wasCurrentInterrupted();
  }

  /** Marks this thread again after an {@link InterruptedException}, and returns what to throw. */
  public static InterruptedIOException mark() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("Interrupted");
  }

  public static void sleep(Duration time) throws InterruptedIOException {
    check();
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      throw mark();
    }
  }

  /** Lets an interrupted thread clean up. While it is marked, every call to the NameNode fails. */
  public static void cleanUp(Action action) throws IOException {
    boolean wasInterrupted = Thread.interrupted();
    try {
      action.run();
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Runs work whose parallel streams are to be interrupted along with this thread. */
  public static <T> T inParallel(Supplier<T> work) throws InterruptedIOException {
    ForkJoinPool threads = new ForkJoinPool();
    try {
      return CompletableFuture.supplyAsync(work, threads).get();
    } catch (InterruptedException e) {
      throw mark();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException failure) {
        throw failure;
      }
      throw new CompletionException(e.getCause());
    } finally {
      threads.shutdownNow();
    }
  }
}
