package io.hadoopec.internal.entangle.archive;

import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The blocks of one pack file that pass HDFS's checksums. It keeps the last few that it read. */
final class PackReader implements Closeable {
  static final int MAX_AHEAD = 256;
  private static final int KEPT_BEHIND = 64;

  private final Probe checked;
  private final Probe unchecked;
  private final int latticeBlocks;
  private final int length;
  private final Map<Integer, byte[]> recent = new LinkedHashMap<>();
  private final BitSet missing = new BitSet();
  private final BitSet rotten = new BitSet();

  /** Blocks of a range that failed, which are read one by one. */
  private final BitSet suspect = new BitSet();

  private int kept = MAX_AHEAD + KEPT_BEHIND;
  private boolean isDown;
  private long blocksRead;

  PackReader(Store store, Segment segment, int pack) {
    Path path = segment.packs().get(pack);
    checked = new Probe(store.fs(), path);
    unchecked = new Probe(store.unchecked(), path);
    latticeBlocks = segment.map().latticeBlocks(pack);
    length = segment.map().length(pack);
  }

  /** Null if the block is damaged. So many blocks after it may come along in the same request. */
  byte @Nullable [] read(int position, int ahead) throws IOException {
    int end = position < latticeBlocks ? latticeBlocks : length;
    return read(position, position, Math.min(end - position, Math.min(MAX_AHEAD - 1, ahead) + 1));
  }

  /** Likewise, but it is this range around the block that may come along. */
  byte @Nullable [] read(int position, int from, int count) throws IOException {
    if (needsRequest(position) && (count == 1 || suspect.get(position) || !fetch(from, count))) {
      fetchOne(position);
    }
    return recent.get(position);
  }

  boolean needsRequest(int position) {
    return !recent.containsKey(position)
        && !isDown
        && !missing.get(position)
        && !rotten.get(position);
  }

  private void fetchOne(int position) throws IOException {
    if (fetch(position, 1)) {
      return;
    }
    if (unchecked.read(offset(position), Format.BLOCK) != null) {
      rotten.set(position);
    } else {
      missing.set(position);
      isDown = unchecked.read(0, 1) == null && !hasEnd();
    }
  }

  /** Whether its last block is on a DataNode that answers. */
  boolean hasEnd() throws IOException {
    return unchecked.read(offset(length - 1), 1) != null;
  }

  private boolean fetch(int from, int count) throws IOException {
    byte[] bytes = checked.read(offset(from), count * Format.BLOCK);
    if (bytes == null) {
      suspect.set(from, from + count);
      return false;
    }
    blocksRead += from < latticeBlocks ? count : 0;
    kept = Math.max(kept, count + KEPT_BEHIND);
    for (int i = 0; i < count; i++) {
      recent.remove(from + i);
      recent.put(from + i, Arrays.copyOfRange(bytes, i * Format.BLOCK, (i + 1) * Format.BLOCK));
      if (recent.size() > kept) {
        recent.remove(recent.keySet().iterator().next());
      }
    }
    return true;
  }

  private static long offset(int position) {
    return (long) position * Format.BLOCK;
  }

  /** Whether the file as a whole has turned out to be gone or out of reach. */
  boolean isDown() {
    return isDown;
  }

  boolean isRotten(int position) {
    return rotten.get(position);
  }

  /** All that it has fetched, but for digest pages. */
  long blocksRead() {
    return blocksRead;
  }

  @Override
  public void close() {
    checked.close();
    unchecked.close();
  }
}
