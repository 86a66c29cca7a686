package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.InterruptedIOException;

/**
 * An open request for a range of a replica, which one thread at a time takes piece by piece. It is
 * of no more use after any outcome but a complete one.
 */
public interface Transfer extends AutoCloseable {
  /** As much patience as the client's own timeouts allow. */
  long PATIENT = Long.MAX_VALUE;

  /** The most that a transfer holds, and hands over at once. */
  int PIECE = 64 << 10;

  /** The first offset that it can still give: that of the piece which it handed over last. */
  long start();

  /** The offset at which the request ends. */
  long end();

  /**
   * Hands the sink some good bytes that start at {@code from}, or else the bad chunk that is there.
   * They lie in an array, which stays as it is until the next call.
   *
   * @param patience the nanoseconds that it may wait for a few pieces, before it ends as late
   */
  Outcome next(long from, long to, Sink sink, long patience) throws InterruptedIOException;

  /** Hands the sink the whole range. Its buffers are valid only for the time of each call. */
  default Outcome read(long from, long to, Sink sink, long patience) throws InterruptedIOException {
    Outcome outcome;
    long at = from;
    do {
      outcome = next(at, to, sink, patience);
      at = outcome.reached();
    } while (outcome.ending() == Ending.COMPLETE && at < to);
    return outcome;
  }

  @Override
  void close();
}
