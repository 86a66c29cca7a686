package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.error.Interrupts;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The fast path for long runs of sound data. The caller's thread reads a data pack, while idle
 * cores check what it has read against the digests. Whatever fails here is left to {@link
 * SegmentReader}, which finds out why. The digests make HDFS's checksums needless until then.
 */
final class ReadAhead implements Closeable {
  /** In blocks. A shorter run is not worth a stream. */
  private static final int SHORTEST = 16;

  private static final int CHUNK = 64;
  private static final int CHUNKS = PackReader.MAX_AHEAD / CHUNK;

  private static final class Chunk {
    private final int first;
    private final int end;
    private final byte[] bytes;
    private final FutureTask<Boolean> isSound;

    Chunk(int first, byte[] bytes, byte[] digests) {
      this.first = first;
      this.bytes = bytes;
      end = first + digests.length / Format.DIGEST;
      isSound = new FutureTask<>(() -> matches(bytes, digests));
    }
  }

  private final Store store;
  private final Segment segment;
  private final SegmentReader reader;
  private final Deque<Chunk> chunks = new ArrayDeque<>();
  private final Deque<byte[]> spare = new ArrayDeque<>();
  private final BitSet failed = new BitSet();
  private @Nullable Probe probe;
  private int probed;

  ReadAhead(Store store, Segment segment, SegmentReader reader) {
    this.store = store;
    this.segment = segment;
    this.reader = reader;
  }

  /**
   * Checked bytes from the start of this data block, valid until the next call, or else null.
   *
   * @param following how many more blocks the caller is likely to want
   * @param isOpenEnded whether it may well go on after those
   */
  @Nullable ByteBuffer from(int number, int following, boolean isOpenEnded) throws IOException {
    while (!chunks.isEmpty()
        && (number < chunks.element().first || number >= chunks.element().end)) {
      drop();
    }
    int end = (int) Math.min(segment.map().size(), number + 1L + following);
    int next = chunks.isEmpty() ? number : chunks.getLast().end;
    while (chunks.size() < CHUNKS && end - next >= SHORTEST && fetch(next, end, isOpenEnded)) {
      next = chunks.getLast().end;
    }
    if (chunks.isEmpty()) {
      return null;
    }
    Chunk chunk = chunks.element();
    if (!isSound(chunk)) {
      failed.set(chunk.first, chunk.end);
      drop();
      return null;
    }
    return ByteBuffer.wrap(
        chunk.bytes, (number - chunk.first) * Format.BLOCK, (chunk.end - number) * Format.BLOCK);
  }

  private boolean fetch(int first, int end, boolean isOpenEnded) throws IOException {
    if (failed.get(first)) {
      return false;
    }
    PackMap map = segment.map();
    int pack = map.packOf(first);
    int packEnd = map.firstNumber(pack + 1);
    int count = Math.min(CHUNK, Math.min(end, packEnd) - first);
    if (probe == null || probed != pack) {
      IOUtils.closeStream(probe);
      probe = new Probe(store.unchecked(), segment.packs().get(pack));
      probed = pack;
    }
    byte[] bytes = spare.isEmpty() ? new byte[CHUNK * Format.BLOCK] : spare.pop();
    long offset = (long) (first - map.firstNumber(pack)) * Format.BLOCK;
    byte[] digests =
        probe.read(offset, bytes, count * Format.BLOCK, isOpenEnded)
            ? reader.digests(first, count, end - first - 1)
            : null;
    if (digests == null) {
      failed.set(first, packEnd);
      return false;
    }
    chunks.add(new Chunk(first, bytes, digests));
    ForkJoinPool.commonPool().execute(chunks.getLast().isSound);
    return true;
  }

  /** Rather than wait for another thread, it checks whichever chunks nobody has begun. */
  private boolean isSound(Chunk chunk) throws IOException {
    chunk.isSound.run();
    for (Iterator<Chunk> later = chunks.descendingIterator();
        !chunk.isSound.isDone() && later.hasNext(); ) {
      later.next().isSound.run();
    }
    try {
      return chunk.isSound.get();
    } catch (InterruptedException e) {
      throw Interrupts.mark();
    } catch (ExecutionException e) {
      throw new IOException("Could not compute digests: " + e.getCause(), e);
    }
  }

  private static boolean matches(byte[] bytes, byte[] digests) {
    MessageDigest sum = Format.sha256();
    for (int at = 0; at < digests.length; at += Format.DIGEST) {
      sum.update(bytes, at / Format.DIGEST * Format.BLOCK, Format.BLOCK);
      if (!Arrays.equals(sum.digest(), 0, Format.DIGEST, digests, at, at + Format.DIGEST)) {
        return false;
      }
    }
    return true;
  }

  /** A check that is still running only reads the bytes, and nobody asks for its result. */
  private void drop() {
    Chunk chunk = chunks.remove();
    chunk.isSound.cancel(false);
    spare.push(chunk.bytes);
  }

  @Override
  public void close() {
    while (!chunks.isEmpty()) {
      drop();
    }
    IOUtils.closeStream(probe);
  }
}
