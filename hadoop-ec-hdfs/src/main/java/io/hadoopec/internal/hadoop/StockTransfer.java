package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.EOFException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * A transfer through one of Hadoop's readers, for what only they can do: a short circuit, and a
 * read that ignores checksums. It is never late, and all but a timeout counts as a break.
 */
public final class StockTransfer implements Transfer {
  /** Opens the reader. */
  @FunctionalInterface
  public interface Opener {
    BlockReader open() throws IOException;
  }

  private final Opener opener;
  private final long end;
  private final byte[] piece;
  private @Nullable BlockReader reader;
  private long start;
  private int length;

  public StockTransfer(Opener opener, long from, long to) {
    this.opener = opener;
    start = from;
    end = to;
    piece = new byte[(int) Math.min(PIECE, to - from)];
  }

  public boolean isShortCircuit() {
    return reader != null && reader.isShortCircuit();
  }

  @Override
  public long start() {
    return start;
  }

  @Override
  public long end() {
    return end;
  }

  @Override
  public Outcome next(long from, long to, Sink sink, long patience) throws InterruptedIOException {
    Interrupts.check();
    try {
      if (reader == null) {
        reader = opener.open();
      }
      while (start + length <= from) {
        start += length;
        length = reader.read(piece, 0, (int) Math.min(piece.length, end - start));
        if (length <= 0) {
          throw new EOFException("The replica ends early");
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      Interrupts.check();
      Ending ending = e instanceof SocketTimeoutException ? Ending.UNREACHABLE : Ending.BROKE;
      return new Outcome(ending, from, e.toString());
    }
    long reached = Math.min(to, start + length);
    sink.good(from, ByteBuffer.wrap(piece).slice((int) (from - start), (int) (reached - from)));
    return new Outcome(Ending.COMPLETE, reached, "");
  }

  @Override
  public void close() {
    IOUtils.closeStream(reader);
  }
}
