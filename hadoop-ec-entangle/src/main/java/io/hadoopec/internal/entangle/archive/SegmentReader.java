package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Deal;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import io.hadoopec.internal.entangle.lattice.Search;
import io.hadoopec.internal.entangle.lattice.Xor;
import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads and rebuilds the data blocks of a segment. Each one is checked against its digest. */
final class SegmentReader implements Closeable {
  /** From so many blocks on, it is quicker to fetch a pack's whole part of a section. */
  private static final int MANY = 16;

  /** As many as a section of format 2 has. */
  private static final int KEPT_REBUILT = 768;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Rebuilt(byte[] bytes, int sources) {}

  private final Segment segment;
  private final PackMap map;
  private final Layout layout;
  private final List<PackReader> packs;
  private final Map<Integer, Optional<byte[]>> pages = new HashMap<>();
  private final Xor xor = new Xor();

  // These four are of the section that was read last.
  private final Map<Integer, Search> searches = new HashMap<>();
  private final Map<Integer, Rebuilt> rebuilt = new LinkedHashMap<>();
  private int section;
  private int requests;

  private Block wanted = new Block(Lattice.DATA, 1);
  private int ahead;
  private int sources;

  SegmentReader(Store store, Segment segment) {
    this.segment = segment;
    map = segment.map();
    layout = map.layout();
    packs =
        IntStream.range(0, layout.packs())
            .mapToObj(pack -> new PackReader(store, segment, pack))
            .toList();
  }

  PackReader pack(int pack) {
    return packs.get(pack);
  }

  /** A data block, or null if it is past repair. The caller will want so many after it. */
  byte @Nullable [] data(int number, int following) throws IOException {
    aim(number, following);
    sources = 0;
    if (page(number / Format.DIGESTS_PER_PAGE, ahead / Format.DIGESTS_PER_PAGE) == null) {
      return null;
    }
    byte[] stored = pack(map.packOf(number)).read(map.position(section, wanted), ahead);
    if (isData(wanted.index(), stored)) {
      return stored;
    }
    Rebuilt block = rebuild(wanted, true);
    sources = block == null ? 0 : block.sources();
    return block == null ? null : block.bytes();
  }

  private void aim(int number, int following) {
    int rank = map.rank(number);
    if (rank / layout.span() != section) {
      section = rank / layout.span();
      searches.clear();
      rebuilt.clear();
      requests = 0;
    }
    wanted = new Block(Lattice.DATA, rank % layout.span() + 1);
    ahead = Math.min(following, map.firstNumber(map.packOf(number) + 1) - number - 1);
  }

  /** From how many blocks the last {@link #data} was rebuilt, or 0 if it was stored. */
  int sources() {
    return sources;
  }

  /** Parity has no digests, so a wrong result means a forged one: try with fewer classes. */
  private @Nullable Rebuilt rebuild(Block block, boolean mayTakeSteps) throws IOException {
    for (int classes = (1 << layout.lattice().alpha()) - 1;
        classes > 0 && !rebuilt.containsKey(block.index());
        classes--) {
      Search.Route route =
          searches.computeIfAbsent(classes, this::search).route(block).orElse(null);
      if (route != null && mayTakeSteps && route.through().size() > 2) {
        // The blocks of a chain are kept, or each of them would walk all of it again.
        for (Block step : route.through()) {
          rebuild(step, false);
        }
        return rebuild(block, false);
      }
      byte[] sum = route == null ? null : sum(route.sources());
      if (route != null && sum != null && isData(block.index(), sum)) {
        rebuilt.put(block.index(), new Rebuilt(sum, route.sources().size()));
        if (rebuilt.size() > KEPT_REBUILT) {
          rebuilt.remove(rebuilt.keySet().iterator().next());
        }
      }
    }
    return rebuilt.get(block.index());
  }

  private Search search(int classes) {
    return new Search(
        map.deal(section).section(),
        new Search.Stock() {
          @Override
          public boolean has(Block block) throws IOException {
            return block.lane() == Lattice.DATA
                ? rebuilt.containsKey(block.index()) || isData(block.index(), source(block))
                : source(block) != null;
          }

          @Override
          public boolean uses(int lane) {
            return (classes & (1 << (lane - 1))) != 0 && !isDown(lane);
          }
        });
  }

  private boolean isDown(int lane) {
    for (int way = 0; way < layout.ways(); way++) {
      if (!pack(lane * layout.ways() + way).isDown()) {
        return false;
      }
    }
    return true;
  }

  private byte @Nullable [] sum(Set<Block> inputs) throws IOException {
    byte[] sum = new byte[Format.BLOCK];
    for (Block input : inputs) {
      byte[] bytes = source(input);
      if (bytes == null) {
        return null;
      }
      xor.run(sum, bytes, sum);
    }
    return sum;
  }

  /** Reads ahead only when all of the wanted data has to be rebuilt, or a chain is long. */
  private byte @Nullable [] source(Block block) throws IOException {
    Rebuilt known = block.lane() == Lattice.DATA ? rebuilt.get(block.index()) : null;
    if (known != null) {
      return known.bytes();
    }
    Deal deal = map.deal(section);
    PackReader pack = pack(deal.pack(block));
    int position = map.position(section, block);
    boolean isAllRebuilt = pack(deal.pack(wanted)).isDown();
    if (layout.ways() == 1) {
      return pack.read(position, isAllRebuilt && block.index() == wanted.index() ? ahead : 0);
    }
    requests += pack.needsRequest(position) ? 1 : 0;
    return stored(section, block, isAllRebuilt && (ahead >= MANY || requests > 2 * MANY));
  }

  /** A block as it is stored, perhaps along with all that its pack has of the section. */
  byte @Nullable [] stored(int of, Block block, boolean isInBulk) throws IOException {
    Deal deal = map.deal(of);
    int pack = deal.pack(block);
    int position = map.position(of, block);
    return isInBulk && layout.ways() > 1
        ? pack(pack).read(position, map.start(pack, of), deal.count(pack))
        : pack(pack).read(position, isInBulk ? Integer.MAX_VALUE : 0);
  }

  private boolean isData(int i, byte @Nullable [] bytes) throws IOException {
    int number = map.number(section, i);
    return bytes != null
        && lists(
            page(number / Format.DIGESTS_PER_PAGE, 0), number % Format.DIGESTS_PER_PAGE, bytes);
  }

  private static boolean lists(byte @Nullable [] page, int entry, byte[] bytes) {
    int at = entry * Format.DIGEST;
    return page != null
        && Arrays.equals(page, at, at + Format.DIGEST, Format.digest(bytes), 0, Format.DIGEST);
  }

  /** The digests of so many data blocks of one pack, end to end, or null if any is past repair. */
  byte @Nullable [] digests(int first, int count, int following) throws IOException {
    aim(first, following);
    byte[] digests = new byte[count * Format.DIGEST];
    for (int i = 0; i < count; i++) {
      byte[] page = page((first + i) / Format.DIGESTS_PER_PAGE, ahead / Format.DIGESTS_PER_PAGE);
      if (page == null) {
        return null;
      }
      int entry = (first + i) % Format.DIGESTS_PER_PAGE;
      System.arraycopy(page, entry * Format.DIGEST, digests, i * Format.DIGEST, Format.DIGEST);
    }
    return digests;
  }

  /** A page of the digest table, or null if no copy of it is good. More may come along. */
  byte @Nullable [] page(int number, int following) throws IOException {
    if (!pages.containsKey(number)) {
      pages.put(number, findPage(number, following));
      if (following > 0) {
        keepPagesAfter(number);
      }
    }
    return pages.get(number).orElse(null);
  }

  /** Those that have come along would soon give way to data in the reader of their pack. */
  private void keepPagesAfter(int number) throws IOException {
    int home = map.deal(section).pack(wanted);
    for (int next = number + 1;
        next < map.tableLength()
            && !pack(home).isDown()
            && !pack(home).needsRequest(map.tablePosition(home, 0, next));
        next++) {
      page(next, 0);
    }
  }

  /** It starts with the pack of the wanted data, whose DataNode the reader needs anyway. */
  private Optional<byte[]> findPage(int number, int following) throws IOException {
    int root = map.tableLength() - 1;
    int home = map.deal(section).pack(wanted);
    for (int copy = 0; copy < map.tableCopies() * packs.size(); copy++) {
      int pack = (home + copy / map.tableCopies()) % packs.size();
      int position = map.tablePosition(pack, copy % map.tableCopies(), number);
      byte[] bytes =
          pack(pack).read(position, pack == home ? Math.min(following, root - number) : 0);
      if (bytes != null
          && (number == root
              ? Format.hexDigest(bytes).equals(segment.root())
              : lists(page(root, 0), number, bytes))) {
        return Optional.of(bytes);
      }
    }
    return Optional.empty();
  }

  /** All that it has fetched, but for digest pages. */
  long blocksRead() {
    return packs.stream().mapToLong(PackReader::blocksRead).sum();
  }

  @Override
  public void close() {
    packs.forEach(PackReader::close);
  }
}
