package io.hadoopec.internal.client;

import io.hadoopec.internal.coder.Codecs;
import io.hadoopec.internal.coder.RowCodec;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Internals;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.SealSpec;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns reads of a file into reads of {@link Recovery}. It does nothing until its first read. */
final class WindowReader {
  private static final Logger LOG = LoggerFactory.getLogger(WindowReader.class);

  /**
   * What the NameNode said last.
   *
   * @param file empty if the file that was opened is not at its path any more
   */
  private record View(List<BlockGroup> groups, Optional<StripedFile> file, Fetcher fetcher) {}

  /** The bytes of the file from {@code start} up to {@code end}, all within one stripe. */
  private record Piece(long start, long end, Window window) {}

  private final DistributedFileSystem fs;
  private final DFSStripedInputStream stock;
  private final FileSystem.Statistics statistics;
  private final List<LocatedBlock> firstGroups;
  private final long fileLength;

  /** The length of a row, or 0 if the file has none. */
  private final int rowBytes;

  private volatile @Nullable View view;
  private volatile @Nullable Piece ahead;

  WindowReader(
      DistributedFileSystem fs, DFSStripedInputStream stock, FileSystem.Statistics statistics) {
    this.fs = fs;
    this.stock = stock;
    this.statistics = statistics;
    fileLength = Internals.completeLength(stock);
    ErasureCodingPolicy policy = Internals.policy(stock);
    firstGroups = Internals.firstGroups(stock);
    int cell = (int) Math.min(policy.getCellSize(), fileLength);
    rowBytes = Codecs.rowwise(policy).map(coder -> RowCodec.rowBytes(cell, coder.rows())).orElse(0);
  }

  /**
   * Whether a read of this length may get by with less here than on Hadoop's path, which reads k
   * blocks as soon as it finds one gone. A plan saves only where it is asked for several rows.
   */
  boolean maySaveOn(int length) {
    return rowBytes > 0 && length > rowBytes;
  }

  long length() {
    return fileLength;
  }

  void announce(Exception stockFailure) {
    LOG.warn(
        "Hadoop's reader gave up on {}, so hadoop-ec reads around the damage. Run hadoop-ec scrub --repair on it.",
        Internals.path(stock));
    LOG.debug("Hadoop's reader failed with", stockFailure);
  }

  /** Reads at least one byte, and fetches no more than the buffer takes. */
  int read(long position, ByteBuffer target) throws IOException {
    return copy(recover(position, target.remaining()), position, target);
  }

  /** Reads at least one byte, and keeps the rest of the stripe for the next call. */
  int readAhead(long position, ByteBuffer target) throws IOException {
    Piece piece = ahead;
    if (piece == null || position < piece.start() || position >= piece.end()) {
      ahead = null;
      try {
        piece = recover(position, Integer.MAX_VALUE);
      } catch (InterruptedIOException e) {
        throw e;
      } catch (IOException e) {
        // What is lost may lie beyond what was asked for.
        return read(position, target);
      }
      ahead = piece;
    }
    return copy(piece, position, target);
  }

  void unbuffer() {
    ahead = null;
  }

  private Piece recover(long position, int length) throws IOException {
    if (view == null && rowBytes > 0) {
      // A row layout has no seal to look for, so what came with the opening serves until it fails.
      view = new View(firstGroups(), Optional.empty(), newFetcher());
    }
    View known = view;
    if (known != null) {
      try {
        return recover(known, position, length);
      } catch (InterruptedIOException e) {
        throw e;
      } catch (IOException e) {
        LOG.debug("Asking the NameNode again, since blocks may have moved", e);
      }
    }
    try {
      View fresh = look();
      view = fresh;
      return recover(fresh, position, length);
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      throw new IOException(
          "Cannot read " + Internals.path(stock) + " from byte " + position + ". " + e.getMessage(),
          e);
    }
  }

  private List<BlockGroup> firstGroups() {
    return StripedFile.groups(firstGroups, Internals.policy(stock));
  }

  private View look() throws IOException {
    List<BlockGroup> first = firstGroups();

    Optional<StripedFile> file;
    try {
      file =
          Optional.of(StripedFile.load(fs.getClient(), Internals.path(stock)))
              .filter(now -> now.find(first.get(0)).filter(same -> same.start() == 0).isPresent());
    } catch (FileNotFoundException e) {
      file = Optional.empty();
    }
    return new View(file.map(StripedFile::groups).orElse(first), file, newFetcher());
  }

  private Fetcher newFetcher() {
    return new Fetcher(Transport.of(fs.getClient()), statistics::incrementBytesRead);
  }

  private Piece recover(View from, long position, int length) throws IOException {
    BlockGroup group =
        from.groups().stream()
            .filter(any -> position < any.end())
            .findFirst()
            .orElseThrow(WindowReader::moved);
    long cell = group.policy().getCellSize();
    long stripe = cell * group.k();
    long first = position - group.start();
    long last =
        Math.min(
                Math.min(first + length, Math.min(group.end(), fileLength) - group.start()),
                (first / stripe + 1) * stripe)
            - 1;
    int firstBlock = (int) (first % stripe / cell);
    int lastBlock = (int) (last % stripe / cell);
    long cellStart = first / stripe * cell;
    Window window =
        firstBlock == lastBlock
            ? new Window(group, cellStart + first % cell, cellStart + last % cell + 1)
            : new Window(group, cellStart, cellStart + cell);
    for (int block = firstBlock; block <= lastBlock; block++) {
      window.want(
          block,
          cellStart + (block == firstBlock ? first % cell : 0),
          cellStart + (block == lastBlock ? last % cell + 1 : cell));
    }
    Recovery recovery =
        new Recovery(
            from.fetcher(),
            () ->
                SealSpec.canSeal(group.policy())
                    ? new Keyring(fs, from.file().orElseThrow(WindowReader::moved)).open(group)
                    : Optional.empty());
    recovery.fetch(window);
    recovery.decode(window);
    return new Piece(position, group.start() + last + 1, window);
  }

  private static IOException moved() {
    return new IOException("the file was moved or replaced while it was open");
  }

  private static int copy(Piece piece, long position, ByteBuffer target) {
    Window window = piece.window();
    BlockGroup group = window.group();
    long cell = group.policy().getCellSize();
    int total = (int) Math.min(target.remaining(), piece.end() - position);
    for (int done = 0, count; done < total; done += count) {
      long inGroup = position + done - group.start();
      long inBlock = inGroup / cell / group.k() * cell + inGroup % cell;
      count = (int) Math.min(total - done, cell - inGroup % cell);
      target.put(
          window.strip((int) (inGroup / cell % group.k())).bytes(),
          (int) (inBlock - window.from()),
          count);
    }
    return total;
  }
}
