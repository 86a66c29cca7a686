package io.hadoopec.internal.replica;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.jspecify.annotations.Nullable;

/** The part of {@link ReplicaIo} that a recovery needs. */
public interface ReplicaReader {
  /** The reading of one block. */
  @FunctionalInterface
  interface Read<T> extends Callable<T> {
    @Override
    T call() throws IOException;
  }

  /** Throws only in place of an outcome that would blame the node or the replica. */
  Outcome read(Replica replica, long from, long to, Sink sink) throws InterruptedIOException;

  /** For a read that other blocks can stand in for. Only this one may end as late. */
  default Outcome readUnlessLate(Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    return read(replica, from, to, sink);
  }

  /** Hears of a block's only read in the next {@link #sideBySide}, and may ask for it at once. */
  default void expect(Replica replica, long from, long to) throws InterruptedIOException {}

  /** The bytes that a plan may add in order to save one request. */
  default int worthOfARequest() {
    return 0;
  }

  /** Whether plans are to use this replica only where they must. */
  default boolean avoids(Replica replica) {
    return false;
  }

  /** Whether the reason for that is only its node's speed. */
  default boolean isSlow(Replica replica) {
    return false;
  }

  /** Where the reads of several replicas run side by side. */
  ExecutorService threads();

  /** Runs reads of a group's replicas there, and returns once all have ended. */
  default <T> List<T> sideBySide(ExtendedBlock group, List<Read<T>> reads) throws IOException {
    List<T> results = new ArrayList<>();
    try {
      for (Future<T> read : threads().invokeAll(reads)) {
        results.add(read.get());
      }
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw failure(group, e.getCause());
    }
    return results;
  }

  /** What to throw for a read that has thrown, unless the caller was interrupted. */
  static IOException failure(ExtendedBlock group, @Nullable Throwable cause)
      throws InterruptedIOException {
    Interrupts.check();
    return new IOException("Reading " + group + " failed: " + cause, cause);
  }
}
