package io.hadoopec.internal.replica;

import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutorService;

/** The part of {@link ReplicaIo} that a recovery needs. */
public interface ReplicaReader {
  /** Throws only in place of an outcome that would blame the node or the replica. */
  Outcome read(Replica replica, long from, long to, Sink sink) throws InterruptedIOException;

  /** For a read that other blocks can stand in for. Only this one may end as late. */
  default Outcome readUnlessLate(Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    return read(replica, from, to, sink);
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
}
