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
  private static final int KEPT = MAX_AHEAD + 64;

  private final Probe checked;
  private final Probe unchecked;
  private final int length;
  private final Map<Integer, byte[]> recent = new LinkedHashMap<>();
  private final BitSet missing = new BitSet();
  private final BitSet rotten = new BitSet();

  /** Blocks of a range that failed, which are read one by one. */
  private final BitSet suspect = new BitSet();

  private boolean isDown;

  PackReader(Store store, Path path, int length) {
    checked = new Probe(store.fs(), path);
    unchecked = new Probe(store.unchecked(), path);
    this.length = length;
  }

  /** Null if the block is damaged. Blocks up to {@code last} may come along in the same request. */
  byte @Nullable [] read(int index, int last) throws IOException {
    if (!recent.containsKey(index) && !isDown && !missing.get(index) && !rotten.get(index)) {
      int count = Math.max(1, Math.min(MAX_AHEAD, Math.min(last, length) - index + 1));
      if (count == 1 || suspect.get(index) || !fetch(index, count)) {
        fetchOne(index);
      }
    }
    return recent.get(index);
  }

  private void fetchOne(int index) throws IOException {
    if (fetch(index, 1)) {
      return;
    }
    if (unchecked.read(offset(index), Format.BLOCK) != null) {
      rotten.set(index);
    } else {
      missing.set(index);
      isDown = unchecked.read(0, 1) == null && unchecked.read(offset(length), 1) == null;
    }
  }

  private boolean fetch(int index, int count) throws IOException {
    byte[] bytes = checked.read(offset(index), count * Format.BLOCK);
    if (bytes == null) {
      suspect.set(index, index + count);
      return false;
    }
    for (int i = 0; i < count; i++) {
      recent.remove(index + i);
      recent.put(index + i, Arrays.copyOfRange(bytes, i * Format.BLOCK, (i + 1) * Format.BLOCK));
      if (recent.size() > KEPT) {
        recent.remove(recent.keySet().iterator().next());
      }
    }
    return true;
  }

  private static long offset(int index) {
    return (index - 1L) * Format.BLOCK;
  }

  /** Whether the file as a whole has turned out to be gone or out of reach. */
  boolean isDown() {
    return isDown;
  }

  boolean isRotten(int index) {
    return rotten.get(index);
  }

  @Override
  public void close() {
    checked.close();
    unchecked.close();
  }
}
