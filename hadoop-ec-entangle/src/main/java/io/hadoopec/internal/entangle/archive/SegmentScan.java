package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Block;
import io.hadoopec.internal.entangle.lattice.Entangler;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Section;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads all of a segment, and compares each parity with what its strand says that it must be. */
final class SegmentScan {
  private final Segment segment;
  private final PackMap map;
  private final Lattice lattice;
  private final SegmentReader reader;
  private final List<List<Run>> runs = new ArrayList<>();
  private final BitSet lost = new BitSet();

  /** Neighbouring positions in a pack. */
  private record Run(Fault.Kind kind, int first, int last, long sources) {}

  private SegmentScan(Segment segment, SegmentReader reader) {
    this.segment = segment;
    this.reader = reader;
    map = segment.map();
    lattice = map.layout().lattice();
    segment.packs().forEach(pack -> runs.add(new ArrayList<>()));
  }

  static SegmentScan of(Store store, Segment segment) throws IOException {
    try (SegmentReader reader = new SegmentReader(store, segment)) {
      SegmentScan scan = new SegmentScan(segment, reader);
      for (int section = 0; section < segment.map().sections(); section++) {
        scan.scanSection(section);
      }
      scan.scanTables();
      return scan;
    }
  }

  private void scanSection(int number) throws IOException {
    Section section = map.deal(number).section();
    Entangler entangler = new Entangler(lattice, Format.BLOCK);
    // By lane, the strands that have passed a lost block, after which their parity is unknown.
    boolean[][] isBroken = new boolean[lattice.lanes()][Lattice.MAX_STRANDS];
    for (int i = 1; i <= section.size(); i++) {
      byte[] data = scanData(number, i);
      entangler.add(data == null ? new byte[Format.BLOCK] : data);
      for (int lane = 1; lane < lattice.lanes(); lane++) {
        isBroken[lane][lattice.strand(lane, i)] |= data == null;
        scanParity(number, new Block(lane, i), entangler, isBroken[lane]);
      }
    }
    for (int lane = 1; lane < lattice.lanes(); lane++) {
      for (int cap = section.size() + 1; cap <= section.length(lane); cap++) {
        scanParity(number, new Block(lane, cap), entangler, isBroken[lane]);
      }
    }
  }

  private byte @Nullable [] scanData(int section, int i) throws IOException {
    int number = map.number(section, i);
    byte[] data = reader.data(number, Integer.MAX_VALUE);
    lost.set(number, data == null);
    // A block that is readable and lost has failed its digest, unless that is lost too.
    boolean isRefuted = data == null && reader.page(number / Format.DIGESTS_PER_PAGE, 0) != null;
    compare(section, new Block(Lattice.DATA, i), isRefuted ? new byte[0] : data, reader.sources());
    return data;
  }

  private void scanParity(int number, Block block, Entangler entangler, boolean[] isBroken)
      throws IOException {
    Section section = map.deal(number).section();
    int origin = section.origin(block);
    boolean isKnown = !isBroken[lattice.strand(block.lane(), origin)];
    compare(
        number,
        block,
        isKnown ? entangler.head(block.lane(), origin) : null,
        isKnown ? section.repairs(block).get(0).size() : 0);
  }

  private void compare(int section, Block block, byte @Nullable [] expected, int sources)
      throws IOException {
    compare(
        map.deal(section).pack(block),
        map.position(section, block),
        reader.stored(section, block, true),
        expected,
        sources);
  }

  private void scanTables() throws IOException {
    for (int pack = 0; pack < runs.size(); pack++) {
      for (int at = 0; at < map.tableCopies() * map.tableLength(); at++) {
        int position = map.latticeBlocks(pack) + at;
        byte[] stored = reader.pack(pack).read(position, Integer.MAX_VALUE);
        compare(pack, position, stored, reader.page(at % map.tableLength(), 0), 0);
      }
    }
  }

  private void compare(
      int pack, int position, byte @Nullable [] stored, byte @Nullable [] expected, int sources) {
    if (stored == null) {
      boolean isRotten = reader.pack(pack).isRotten(position);
      note(pack, position, isRotten ? Fault.Kind.ROTTEN : Fault.Kind.MISSING, sources);
    } else if (expected != null && !Arrays.equals(stored, expected)) {
      note(pack, position, Fault.Kind.TAMPERED, sources);
    }
  }

  private void note(int pack, int position, Fault.Kind kind, int sources) {
    List<Run> own = runs.get(pack);
    Run run = new Run(kind, position, position, sources);
    if (!own.isEmpty()) {
      Run last = own.get(own.size() - 1);
      if (last.kind() == kind && last.last() + 1 == position) {
        own.remove(own.size() - 1);
        run = new Run(kind, last.first(), position, last.sources() + sources);
      }
    }
    own.add(run);
  }

  /** The numbers of the data blocks that are past repair. */
  BitSet lost() {
    return lost;
  }

  List<Fault> faults(int pack) {
    return runs.get(pack).stream().map(run -> fault(pack, run)).toList();
  }

  private Fault fault(int pack, Run run) {
    int blocks = Math.max(0, Math.min(run.last() + 1, map.latticeBlocks(pack)) - run.first());
    String what =
        name(pack, run.first())
            + (run.first() == run.last() ? "" : " to " + name(pack, run.last()));
    boolean isWhole = run.first() == 0 && run.last() + 1 == map.length(pack);
    return new Fault(
        segment.packs().get(pack),
        run.kind(),
        isWhole ? "the file" : what,
        isWhole || blocks == 0
            ? List.of()
            : map.deal(map.sectionAt(pack, run.first()))
                .section()
                .strands(block(pack, run.first())),
        blocks,
        run.sources());
  }

  private Block block(int pack, int position) {
    int section = map.sectionAt(pack, position);
    return map.deal(section).block(pack, position - map.start(pack, section));
  }

  private String name(int pack, int position) {
    if (position >= map.latticeBlocks(pack)) {
      return "digest page " + (position - map.latticeBlocks(pack) + 1);
    }
    int section = map.sectionAt(pack, position);
    return map.deal(section).section().name(block(pack, position), section * map.layout().span());
  }
}
