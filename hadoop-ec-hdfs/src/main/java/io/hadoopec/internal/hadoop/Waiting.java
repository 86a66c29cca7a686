package io.hadoopec.internal.hadoop;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.net.Peer;

/**
 * The time that one transfer waits for its node. Patience is for a stretch of bytes, not for a
 * packet, so that a node which trickles uses it up as well.
 */
final class Waiting {
  /** The patience has run out, though the client's timeout has not. */
  static final class LateException extends IOException {
    private static final long serialVersionUID = 1;

    LateException(long nanos) {
      super("it kept a read waiting for " + NANOSECONDS.toMillis(nanos) + " ms");
    }
  }

  private static final int STRETCH = 4 * Transfer.PIECE;
  private static final long NOTICEABLE = MILLISECONDS.toNanos(10);

  private final int timeoutMillis;
  private final LongConsumer onLatency;
  private final long askedAt = System.nanoTime();
  private long patience = Transfer.PATIENT;
  private long waited;
  private int received;
  private boolean isFirstStretch = true;

  /** {@code onLatency} hears how long a stretch took, where that says anything about the node. */
  Waiting(int timeoutMillis, LongConsumer onLatency) {
    this.timeoutMillis = timeoutMillis;
    this.onLatency = onLatency;
  }

  void allow(long nanos) {
    patience = nanos;
  }

  /** The future must fail with an {@link IOException}, or with something unchecked. */
  <T> T forResult(Future<T> future) throws IOException {
    long start = System.nanoTime();
    try {
      return future.get(patience - waited, NANOSECONDS);
    } catch (TimeoutException e) {
      throw late();
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
    } finally {
      waited += System.nanoTime() - start;
    }
  }

  /** Reads at least one byte, or returns -1. */
  int forBytes(Peer peer, ByteBuffer into) throws IOException {
    long left = NANOSECONDS.toMillis(Math.max(0, patience - waited)) + 1;
    boolean isImpatient = left < (timeoutMillis > 0 ? timeoutMillis : Integer.MAX_VALUE);
    peer.setReadTimeout(isImpatient ? (int) left : timeoutMillis);
    long start = System.nanoTime();
    int count;
    try {
      count = into.isDirect() ? peer.getInputStreamChannel().read(into) : fromStream(peer, into);
    } catch (SocketTimeoutException e) {
      throw isImpatient ? late() : e;
    }
    waited += System.nanoTime() - start;
    received += Math.max(0, count);
    if (received >= STRETCH) {
      endStretch();
    }
    return count;
  }

  private static int fromStream(Peer peer, ByteBuffer into) throws IOException {
    int at = into.arrayOffset() + into.position();
    int count = peer.getInputStream().read(into.array(), at, into.remaining());
    into.position(into.position() + Math.max(0, count));
    return count;
  }

  private LateException late() {
    onLatency.accept(patience);
    return new LateException(patience);
  }

  /** Bytes that may have lain ready for long say nothing of the node's speed. */
  void endStretch() {
    long age = System.nanoTime() - askedAt;
    if (waited > NOTICEABLE || (isFirstStretch && (age < NOTICEABLE || waited > age / 2))) {
      onLatency.accept(waited);
    }
    isFirstStretch = false;
    waited = 0;
    received = 0;
  }
}
