package io.hadoopec.internal.chaos;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.replica.MemoryDataNodes.Key;
import io.hadoopec.internal.replica.MemoryDataNodes.Stored;
import io.hadoopec.internal.replica.Replica;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * The sectors that each block lacks, and whether the manual promises to get past them. It looks at
 * the disks, and asks no coder.
 */
final class Tolerance {
  static final int SECTOR = 4096;

  /** In one row of a sector-stripe, both kinds of seal cover this many more blocks. */
  private static final int SEAL_COVERS = 2;

  private static final int SECTOR_STRIPES_IN_A_BAND = 16;

  private final World world;
  private final int sectors;
  private final BitSet[] lacking;

  private Tolerance(World world) {
    this.world = world;
    sectors = (int) (world.group.span() + SECTOR - 1) / SECTOR;
    lacking = new BitSet[world.group.n()];
    Arrays.setAll(lacking, block -> new BitSet());
  }

  /** For those who go by the NameNode's list, now. */
  static Tolerance ofReaders(World world) {
    Tolerance tolerance = new Tolerance(world);
    BlockGroup located = world.nameNode.located();
    located.unlisted().forEach(tolerance::without);
    for (Replica replica : located.replicas()) {
      Key key = world.nodes.key(replica);
      tolerance.add(key.block(), world.isUp(key) ? world.stored(key) : null);
    }
    return tolerance;
  }

  /**
   * For a repair once all nodes are back. The NameNode may keep any copy of a block, so the damage
   * of all counts.
   */
  static Tolerance ofDisks(World world) {
    Tolerance tolerance = new Tolerance(world);
    for (int block = 0; block < world.group.n(); block++) {
      List<Stored> copies = copies(world.nodes.disks, block);
      copies = copies.isEmpty() ? copies(world.nodes.retired, block) : copies;
      if (copies.isEmpty() && world.group.blockLength(block) > 0) {
        tolerance.without(block);
      }
      for (Stored copy : copies) {
        tolerance.add(block, copy);
      }
    }
    world.nameNode.listed.forEach(key -> tolerance.add(key.block(), world.stored(key)));
    return tolerance;
  }

  private static List<Stored> copies(Map<Key, Stored> all, int block) {
    return all.keySet().stream().filter(key -> key.block() == block).map(all::get).toList();
  }

  private void add(int block, Stored copy) {
    if (copy == null || !copy.hasChecksums) {
      without(block);
    } else {
      IntStream.concat(copy.rotten.stream(), copy.unreadable.stream())
          .forEach(unit -> lacking[block].set(unit * UNIT / SECTOR));
    }
  }

  Tolerance without(int block) {
    lacking[block].set(0, sectors);
    return this;
  }

  Tolerance without(int block, int from, int to) {
    lacking[block].set(from / SECTOR, (to - 1) / SECTOR + 1);
    return this;
  }

  Tolerance without(Collection<DatanodeInfo> nodes) {
    world.replicas(key -> nodes.contains(key.node())).forEach(key -> without(key.block()));
    return this;
  }

  /** How many more blocks the parity covers at this offset. The equations of rows span a cell. */
  int spareAt(int offset) {
    int cell = world.group.policy().getCellSize();
    boolean hasRows = world.group.policy().getCodecName().endsWith("-rows");
    int first = (hasRows ? offset / cell * cell : offset) / SECTOR;
    int last = (hasRows ? offset / cell * cell + cell - 1 : offset) / SECTOR;
    int spare = world.group.m();
    for (BitSet block : lacking) {
      int next = block.nextSetBit(first);
      spare -= next >= 0 && next <= last ? 1 : 0;
    }
    return spare;
  }

  int leastSpare() {
    // Every cell starts at such an offset.
    return IntStream.iterate(0, at -> at < world.group.span(), at -> at + 1024)
        .map(this::spareAt)
        .min()
        .orElseThrow();
  }

  boolean holdsByParity() {
    return leastSpare() >= 0;
  }

  boolean holds() {
    long whole = Stream.of(lacking).filter(block -> block.cardinality() == sectors).count();
    if (world.seal == null || whole > world.group.m()) {
      return holdsByParity();
    }
    String options = world.seal.spec().toString();
    int row = SECTOR_STRIPES_IN_A_BAND * option(options, "sectorSize");
    int band = row * option(options, "r");
    Set<Integer> sealedOnce = new HashSet<>();
    for (int offset = 0; offset < world.group.span(); offset += SECTOR) {
      int spare = spareAt(offset);
      if (spare < -SEAL_COVERS
          || (spare < 0 && !sealedOnce.add(offset / band * band + offset % row))) {
        return false;
      }
    }
    return true;
  }

  private static int option(String options, String name) {
    return Integer.parseInt(options.replaceFirst(".*\\b" + name + "=([0-9]+).*", "$1"));
  }
}
