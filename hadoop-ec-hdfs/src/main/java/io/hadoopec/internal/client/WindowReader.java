package io.hadoopec.internal.client;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.MemoryBudget;
import io.hadoopec.internal.recovery.Recovery;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.seal.Seal;
import io.hadoopec.internal.seal.SealEquations;
import io.hadoopec.internal.seal.SealSpec;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns reads of a file into reads of {@link Recovery}. It does nothing until its first read. */
final class WindowReader {
  private static final Logger LOG = LoggerFactory.getLogger(WindowReader.class);

  /**
   * What the NameNode said last.
   *
   * @param file empty until it is asked, and if the file is not at its path any more. The stream's
   *     own locations serve then.
   */
  private record View(Optional<StripedFile> file, Fetcher fetcher) {}

  /** The bytes of the file from {@code start} up to {@code end}, all within one stripe. */
  private record Piece(long start, long end, Window window) {}

  private final DistributedFileSystem fs;
  private final StockInputStream stream;
  private final SealLookup seals;
  private final AtomicLong fetchedBytes = new AtomicLong();
  private volatile @Nullable View view;
  private volatile @Nullable Piece ahead;

  WindowReader(DistributedFileSystem fs, StockInputStream stream) {
    this.fs = fs;
    this.stream = stream;
    seals = new SealLookup(fs);
  }

  /** The bytes that DataNodes were asked for since the last call. */
  long takeFetchedBytes() {
    return fetchedBytes.getAndSet(0);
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
      } catch (IOException e) {
        Interrupts.check(e);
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
    if (view == null && !SealSpec.canSeal(stream.policy())) {
      // There is no seal to look for, so the stream's locations serve until they fail.
      Fetcher fetcher = newFetcher();
      stream.deadNodes().forEach(fetcher::ruleOut);
      view = new View(Optional.empty(), fetcher);
    }
    View known = view;
    if (known != null) {
      try {
        return recover(known, position, length);
      } catch (IOException e) {
        Interrupts.check(e);
        LOG.debug("Asking the NameNode again, since blocks may have moved", e);
      }
    }
    View fresh = null;
    try {
      fresh = new View(look(), newFetcher());
      view = fresh;
      return recover(fresh, position, length);
    } catch (IOException e) {
      Interrupts.check(e);
      IOException cause = fresh != null && fresh.file().isEmpty() ? LocatedInputStream.moved() : e;
      throw new IOException(
          "Cannot read " + stream.path() + " from byte " + position + ". " + cause.getMessage(), e);
    }
  }

  private Optional<StripedFile> look() throws IOException {
    try {
      return Optional.of(StripedFile.load(fs.getClient(), stream.path()))
          .filter(now -> !now.groups().isEmpty() && stream.startsWith(now.groups().get(0).id()));
    } catch (FileNotFoundException e) {
      return Optional.empty();
    }
  }

  private Fetcher newFetcher() {
    return new Fetcher(Transport.of(fs.getClient()), fetchedBytes::addAndGet);
  }

  private BlockGroup groupAt(View from, long position) throws IOException {
    return from
        .file()
        .map(StripedFile::groups)
        .orElseGet(() -> StripedFile.groups(stream.locatedGroups(), stream.policy()))
        .stream()
        .filter(group -> group.start() <= position && position < group.end())
        .findFirst()
        .orElseThrow(LocatedInputStream::moved);
  }

  private Piece recover(View from, long position, int length) throws IOException {
    BlockGroup group = groupAt(from, position);
    long cell = group.policy().getCellSize();
    long stripe = cell * group.k();
    long first = position - group.start();
    long end = Math.min(group.end(), stream.getFileLength()) - group.start();
    long last = Math.min(Math.min(first + length, end), (first / stripe + 1) * stripe) - 1;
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
    Recovery recovery = new Recovery(from.fetcher(), new SealEquations(() -> seal(from, group)));
    Runnable giveBack = MemoryBudget.STRIPES.take(window.bytes());
    try {
      recovery.fetch(window);
      recovery.decode(window);
    } finally {
      giveBack.run();
      for (Strip.Fault fault : window.faults()) {
        if (!fault.units().isEmpty()) {
          stream.hint(fault.replica(), window.faults().size() == 1 && Fetcher.isBadChecksum(fault));
        }
      }
    }
    return new Piece(position, group.start() + last + 1, window);
  }

  private Optional<Seal> seal(View from, BlockGroup group) throws IOException {
    return SealSpec.canSeal(group.policy())
        ? seals.open(from.file().orElseThrow(LocatedInputStream::moved), group)
        : Optional.empty();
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
