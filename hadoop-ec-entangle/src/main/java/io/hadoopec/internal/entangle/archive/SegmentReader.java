package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Search;
import io.hadoopec.internal.entangle.lattice.Xor;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads and rebuilds the data blocks of a segment. Each one is checked against its digest. */
final class SegmentReader implements Closeable {
  private final Segment segment;
  private final List<PackReader> packs = new ArrayList<>();
  private final Map<Integer, Optional<byte[]>> pages = new HashMap<>();
  private final Map<Integer, Search> searches = new HashMap<>();
  private final Xor xor = new Xor();
  private int firstWanted;
  private int lastWanted;
  private int sources;

  SegmentReader(Store store, Segment segment) {
    this.segment = segment;
    for (int lane = 0; lane < segment.packs().size(); lane++) {
      packs.add(new PackReader(store, segment.packs().get(lane), segment.packLength(lane)));
    }
  }

  PackReader pack(int lane) {
    return packs.get(lane);
  }

  /** Data block i, or null if it is past repair. The caller will go on to {@code last}. */
  byte @Nullable [] data(int i, int last) throws IOException {
    firstWanted = i;
    lastWanted = Math.min(last, segment.section().size());
    sources = 0;
    if (page((i - 1) / Format.DIGESTS_PER_PAGE) == null) {
      return null;
    }
    byte[] stored = stored(new Block(Lattice.DATA, i));
    return isData(i, stored) ? stored : rebuild(i);
  }

  /** From how many blocks the last {@link #data} was rebuilt, or 0 if it was stored. */
  int sources() {
    return sources;
  }

  /** Parity has no digests, so a wrong result means a forged one: try with fewer classes. */
  private byte @Nullable [] rebuild(int i) throws IOException {
    for (int classes = (1 << segment.section().lattice().alpha()) - 1; classes > 0; classes--) {
      Optional<Set<Block>> inputs =
          searches.computeIfAbsent(classes, this::search).sources(new Block(Lattice.DATA, i));
      if (inputs.isPresent()) {
        byte[] sum = sum(inputs.get());
        if (isData(i, sum)) {
          sources = inputs.get().size();
          return sum;
        }
      }
    }
    return null;
  }

  private Search search(int classes) {
    return new Search(
        segment.section(),
        new Search.Stock() {
          @Override
          public boolean has(Block block) throws IOException {
            byte[] bytes = stored(block);
            return block.lane() == Lattice.DATA ? isData(block.index(), bytes) : bytes != null;
          }

          @Override
          public boolean uses(int lane) {
            return (classes & (1 << (lane - 1))) != 0 && !pack(lane).isDown();
          }
        });
  }

  private byte @Nullable [] sum(Set<Block> inputs) throws IOException {
    byte[] sum = null;
    for (Block input : inputs) {
      byte[] bytes = stored(input);
      if (bytes == null) {
        return null;
      }
      if (sum != null) {
        byte[] both = new byte[Format.BLOCK];
        xor.run(sum, bytes, both);
        bytes = both;
      }
      sum = bytes;
    }
    return sum;
  }

  /** Reads ahead in parity only when all of the wanted data has to come from it. */
  private byte @Nullable [] stored(Block block) throws IOException {
    boolean isInBulk =
        block.index() == firstWanted
            && (block.lane() == Lattice.DATA || pack(Lattice.DATA).isDown());
    return pack(block.lane()).read(block.index(), isInBulk ? lastWanted : block.index());
  }

  private boolean isData(int i, byte @Nullable [] bytes) throws IOException {
    return bytes != null
        && lists(page((i - 1) / Format.DIGESTS_PER_PAGE), (i - 1) % Format.DIGESTS_PER_PAGE, bytes);
  }

  private static boolean lists(byte @Nullable [] page, int entry, byte[] bytes) {
    int at = entry * Format.DIGEST;
    return page != null
        && Arrays.equals(page, at, at + Format.DIGEST, Format.digest(bytes), 0, Format.DIGEST);
  }

  /** A page of the digest table, or null if no copy of it is good. */
  byte @Nullable [] page(int number) throws IOException {
    if (!pages.containsKey(number)) {
      pages.put(number, findPage(number));
    }
    return pages.get(number).orElse(null);
  }

  private Optional<byte[]> findPage(int number) throws IOException {
    int root = segment.tableLength() - 1;
    for (int copy = 0; copy < 2 * packs.size(); copy++) {
      Block block = segment.tableBlock(copy / 2, copy % 2, number);
      byte[] bytes = pack(block.lane()).read(block.index(), block.index());
      if (bytes != null
          && (number == root
              ? Format.hexDigest(bytes).equals(segment.root())
              : lists(page(root), number, bytes))) {
        return Optional.of(bytes);
      }
    }
    return Optional.empty();
  }

  @Override
  public void close() {
    packs.forEach(PackReader::close);
  }
}
