package io.hadoopec.internal.replica;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/** Reads and writes replicas on DataNodes. Safe for concurrent calls. */
public interface ReplicaIo extends ReplicaReader {
  /** Takes what arrives, in order. It may start before the range and end after it. */
  interface Sink {

    default void start(DataChecksum checksum) {}

    /** The bytes lie from index 0 to the limit, in memory that is reused after the call. */
    default void good(long offset, ByteBuffer bytes) {}

    default void bad(BadChunk chunk) {}

    /** Checks each chunk against its checksum, and hands it over as good or bad. */
    default void verify(long offset, ByteBuffer data, ByteBuffer sums, DataChecksum checksum) {
      int step = checksum.getBytesPerChecksum();
      for (int done = 0; done < data.remaining(); done += step) {
        ByteBuffer bytes =
            data.slice(data.position() + done, Math.min(step, data.remaining() - done));
        BadChunk chunk = BadChunk.find(offset + done, bytes, sums, checksum);
        if (chunk == null) {
          good(offset + done, bytes.rewind());
        } else {
          bad(chunk);
        }
      }
    }
  }

  /** How a request ended. */
  enum Ending {
    COMPLETE,
    /** The node has the replica, but could not send what comes next. */
    BROKE,
    /** The node does not have the replica. */
    ABSENT,
    /** The node is down, stalled, or will not serve us. */
    UNREACHABLE,
    /** The node is so much slower than others that the reader has not waited for it. */
    LATE
  }

  /** An ending, with the offset up to which data came, and the cause if it is not complete. */
  record Outcome(Ending ending, long reached, String cause) {}

  /**
   * A new replica. It is temporary until {@link #commit}: the NameNode does not know it, and it
   * vanishes if the writer dies.
   */
  interface Write extends Closeable {
    /**
     * Sends the next part of the block, and tells {@code onBytes} the size of each packet. Only the
     * last part may end inside a checksum's chunk.
     */
    void send(InputStream block, LongConsumer onBytes) throws IOException;

    /** Waits a moment, and throws if the node has refused what was sent. */
    void checkAccepted() throws IOException;

    /** Has the node sync the replica and make it final. Reading it back is the only proof. */
    void commit() throws IOException;
  }

  /** Without a {@code storageId}, the node picks a disk of the target's storage type. */
  Write write(Replica target, @Nullable String storageId, DataChecksum checksum) throws IOException;

  /** Empty if the replica's node does not offer it, or does not answer. */
  Optional<ReplicaService> serviceOf(Replica replica) throws InterruptedIOException;

  /** A reader that counts a node as late once a few packets have taken this long. */
  default ReplicaReader impatient(Duration patience) {
    return this;
  }

  /** Reads all of a replica. A bad checksum counts as a break. */
  default Ending check(Replica replica) throws InterruptedIOException {
    return check(replica, 0, replica.block().getNumBytes());
  }

  /** Likewise, for the chunks that a range touches. */
  default Ending check(Replica replica, long from, long to) throws InterruptedIOException {
    AtomicBoolean hasBadChunk = new AtomicBoolean();
    Sink noting =
        new Sink() {
          @Override
          public void bad(BadChunk chunk) {
            hasBadChunk.set(true);
          }
        };
    Ending ending = read(replica, from, to, noting).ending();
    return hasBadChunk.get() ? Ending.BROKE : ending;
  }

  /** Reads the first byte of a replica. */
  default Ending probe(Replica replica) throws InterruptedIOException {
    return read(replica, 0, 1, new Sink() {}).ending();
  }
}
