package io.hadoopec.internal.datanode;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.replica.BadChunk;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.server.datanode.BlockMetadataHeader;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/** A replica's two files, open: its bytes, and their checksums. */
final class ReplicaFiles implements Closeable {
  private static final int PIECE_BYTES = 128 << 10;
  private static final int SECTOR_BYTES = 4096;

  /** After this many unreadable sectors in a row, a read gives up. */
  private static final int LONGEST_BURST = 32;

  /** A larger chunk means that the header has rotted. */
  private static final int MAX_CHUNK_BYTES = 1 << 20;

  private final FileChannel data;
  private final FileChannel sums;
  private final long length;
  private final DataChecksum checksum;
  private final int chunk;
  private final ByteBuffer piece;

  /**
   * The checksum of a short last chunk, which a DataNode may hold in memory and send from there.
   */
  private byte @Nullable [] lastSum;

  ReplicaFiles(FileChannel data, FileChannel sums, long length) throws IOException {
    this.data = data;
    this.sums = sums;
    this.length = length;
    ByteBuffer header = fill(sums, 0, ByteBuffer.allocate(BlockMetadataHeader.getHeaderSize()));
    checksum =
        BlockMetadataHeader.readHeader(
                new DataInputStream(new ByteArrayInputStream(header.array())))
            .getChecksum();
    chunk = checksum.getBytesPerChecksum();
    if (chunk > MAX_CHUNK_BYTES) {
      throw new IOException("Its checksums claim to cover " + chunk + " bytes each");
    }
    piece = ByteBuffer.allocate(Math.max(1, PIECE_BYTES / chunk) * chunk);
  }

  static ReplicaFiles open(Path dataFile, Path sumsFile, long length, OpenOption... options)
      throws IOException {
    FileChannel data = FileChannel.open(dataFile, options);
    FileChannel sums = null;
    try {
      sums = FileChannel.open(sumsFile, options);
      return new ReplicaFiles(data, sums, length);
    } catch (IOException | RuntimeException e) {
      IOUtils.closeStreams(data, sums);
      throw e;
    }
  }

  byte @Nullable [] lastSum() {
    return lastSum;
  }

  void setLastSum(byte @Nullable [] sum) {
    lastSum = sum;
  }

  /**
   * As {@link ReplicaIo#read}, but a sector that cannot be read is a bad chunk. {@code onBytes}
   * hears of each read of the disk, and may hold it back.
   */
  Outcome read(long from, long to, Sink sink, LongConsumer onBytes) {
    sink.start(checksum);
    long end = Math.min(length, chunks(to) * chunk);
    int sector = (int) chunks(SECTOR_BYTES) * chunk;
    long sectorwiseUntil = 0;
    int failures = 0;
    for (long at = from / chunk * chunk; at < end; ) {
      int count = (int) Math.min(at < sectorwiseUntil ? sector : piece.capacity(), end - at);
      onBytes.accept(count);
      try {
        deliver(at, count, sink);
        failures = 0;
      } catch (IOException e) {
        if (at >= sectorwiseUntil) {
          sectorwiseUntil = at + count;
          continue;
        } else if (++failures > LONGEST_BURST) {
          return new Outcome(Ending.BROKE, Math.max(from, at), e.toString());
        }
        sink.bad(new BadChunk(at, count, checksum.getChecksumType(), 0, 0));
      }
      at += count;
    }
    return new Outcome(Ending.COMPLETE, to, "");
  }

  /** Marks the bad units, and returns whether it reached the end. */
  private boolean read(long from, long to, BitSet bad, LongConsumer onBytes) {
    Sink marking =
        new Sink() {
          @Override
          public void bad(BadChunk one) {
            bad.set(
                (int) (one.offset() / CellLayout.UNIT),
                CellLayout.units(one.offset() + one.length()));
          }
        };
    return read(from, to, marking, onBytes).ending() == Ending.COMPLETE;
  }

  private void deliver(long at, int count, Sink sink) throws IOException {
    ByteBuffer stored = fill(sums, sumOffset(at), ByteBuffer.allocate(sumBytes(count)));
    if (lastSum != null && at + count == length && lastSum.length == checksum.getChecksumSize()) {
      stored.put(stored.limit() - lastSum.length, lastSum);
    }
    sink.verify(at, fill(data, at, piece.clear().limit(count)), stored, checksum);
  }

  /**
   * Empty if all of it is sound. Otherwise the units that fail their checksums or cannot be read,
   * or none if it has been cut off or is past patching.
   */
  Optional<BitSet> damage(LongConsumer onBytes) throws IOException {
    BitSet bad = new BitSet();
    if (!isAllThere() || !read(0, length, bad, onBytes)) {
      return Optional.of(new BitSet());
    }
    return bad.isEmpty() ? Optional.empty() : Optional.of(bad);
  }

  /**
   * A DataNode may have taken a truncated file's length for the block's. Its checksums still tell.
   */
  private boolean isAllThere() throws IOException {
    return data.size() == length && sums.size() == sumOffset(chunks(length) * chunk);
  }

  private boolean isSound(long from, long to) {
    BitSet bad = new BitSet();
    return read(from, to, bad, bytes -> {}) && bad.isEmpty();
  }

  /**
   * The bytes are on disk before any checksum changes. So at every moment a chunk is as it was, or
   * is right, or fails its checksum.
   */
  void patch(long offset, ByteBuffer bytes) throws IOException {
    long end = offset + bytes.remaining();
    if (offset < 0 || end <= offset || end > length) {
      throw new IOException("Bytes %s to %s are not within its %s".formatted(offset, end, length));
    } else if (checksum.getChecksumSize() != Integer.BYTES) {
      throw new IOException("It has no checksums");
    } else if (!isAllThere()) {
      throw new IOException("Its bytes or its checksums are not all there");
    }
    long from = offset / chunk * chunk;
    ByteBuffer whole = ByteBuffer.allocate((int) (Math.min(length, chunks(end) * chunk) - from));
    keep(from, whole.slice(0, (int) (offset - from)));
    keep(end, whole.slice((int) (end - from), (int) (from + whole.limit() - end)));
    whole.put((int) (offset - from), bytes, bytes.position(), bytes.remaining());
    byte[] fresh = new byte[sumBytes(whole.limit())];
    checksum.calculateChunkedSums(whole.array(), 0, whole.limit(), fresh, 0);
    store(data, from, whole);
    store(sums, sumOffset(from), ByteBuffer.wrap(fresh));
    if (lastSum != null && from + whole.limit() == length) {
      lastSum = Arrays.copyOfRange(fresh, fresh.length - Integer.BYTES, fresh.length);
    }
  }

  /**
   * Reads the part of a chunk that a patch leaves as it is. A new checksum must not vouch for rot
   * there.
   */
  private void keep(long from, ByteBuffer into) throws IOException {
    if (into.hasRemaining() && !isSound(from, from + into.remaining())) {
      throw new IOException("The patch covers only a part of a damaged chunk, at " + from);
    }
    fill(data, from, into);
  }

  private long chunks(long bytes) {
    return (bytes + chunk - 1) / chunk;
  }

  private int sumBytes(int bytes) {
    return (int) chunks(bytes) * checksum.getChecksumSize();
  }

  private long sumOffset(long offset) {
    return BlockMetadataHeader.getHeaderSize() + offset / chunk * checksum.getChecksumSize();
  }

  private static ByteBuffer fill(FileChannel file, long offset, ByteBuffer buffer)
      throws IOException {
    while (buffer.hasRemaining()) {
      if (file.read(buffer, offset + buffer.position()) < 0) {
        throw new EOFException("The file ends early");
      }
    }
    return buffer.flip();
  }

  private static void store(FileChannel file, long offset, ByteBuffer buffer) throws IOException {
    IOUtils.writeFully(file, buffer, offset);
    file.force(false);
  }

  @Override
  public void close() {
    IOUtils.closeStreams(data, sums);
  }
}
