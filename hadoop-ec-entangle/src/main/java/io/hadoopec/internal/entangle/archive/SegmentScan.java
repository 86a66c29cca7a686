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
  private final Section section;
  private final SegmentReader reader;
  private final List<List<Run>> runs = new ArrayList<>();
  private final BitSet lost = new BitSet();

  /** By lane, the strands that have passed a lost block, after which their parity is unknown. */
  private final boolean[][] isBroken;

  private record Run(Fault.Kind kind, int first, int last, long sources) {}

  private SegmentScan(Segment segment, SegmentReader reader) {
    this.segment = segment;
    this.reader = reader;
    section = segment.section();
    segment.packs().forEach(pack -> runs.add(new ArrayList<>()));
    isBroken = new boolean[runs.size()][Lattice.MAX_STRANDS];
  }

  static SegmentScan of(Store store, Segment segment) throws IOException {
    try (SegmentReader reader = new SegmentReader(store, segment)) {
      SegmentScan scan = new SegmentScan(segment, reader);
      scan.scanLattice();
      scan.scanTables();
      return scan;
    }
  }

  private void scanLattice() throws IOException {
    Lattice lattice = section.lattice();
    Entangler entangler = new Entangler(lattice, Format.BLOCK);
    for (int i = 1; i <= section.size(); i++) {
      byte[] data = reader.data(i, section.size());
      compare(new Block(Lattice.DATA, i), data, reader.sources());
      lost.set(i, data == null);
      entangler.add(data == null ? new byte[Format.BLOCK] : data);
      for (int lane = 1; lane < lattice.lanes(); lane++) {
        isBroken[lane][lattice.strand(lane, i)] |= data == null;
        compareParity(new Block(lane, i), entangler);
      }
    }
    for (int lane = 1; lane < lattice.lanes(); lane++) {
      for (int cap = section.size() + 1; cap <= section.length(lane); cap++) {
        compareParity(new Block(lane, cap), entangler);
      }
    }
  }

  private void compareParity(Block block, Entangler entangler) throws IOException {
    int lane = block.lane();
    int origin = section.origin(block);
    boolean isKnown = !isBroken[lane][section.lattice().strand(lane, origin)];
    compare(
        block,
        isKnown ? entangler.head(lane, origin) : null,
        isKnown ? section.repairs(block).get(0).size() : 0);
  }

  private void scanTables() throws IOException {
    for (int copy = 0; copy < 2 * runs.size(); copy++) {
      for (int page = 0; page < segment.tableLength(); page++) {
        compare(segment.tableBlock(copy / 2, copy % 2, page), reader.page(page), 0);
      }
    }
  }

  private void compare(Block block, byte @Nullable [] expected, int sources) throws IOException {
    PackReader pack = reader.pack(block.lane());
    byte[] stored = pack.read(block.index(), Integer.MAX_VALUE);
    if (stored == null) {
      note(block, pack.isRotten(block.index()) ? Fault.Kind.ROTTEN : Fault.Kind.MISSING, sources);
    } else if (expected == null ? isRefuted(block) : !Arrays.equals(stored, expected)) {
      note(block, Fault.Kind.TAMPERED, sources);
    }
  }

  /** Whether a readable block with no known value has failed a digest. */
  private boolean isRefuted(Block block) throws IOException {
    return block.lane() == Lattice.DATA
        && block.index() <= section.size()
        && reader.page((block.index() - 1) / Format.DIGESTS_PER_PAGE) != null;
  }

  private void note(Block block, Fault.Kind kind, int sources) {
    List<Run> lane = runs.get(block.lane());
    Run run = new Run(kind, block.index(), block.index(), sources);
    if (!lane.isEmpty()) {
      Run last = lane.get(lane.size() - 1);
      if (last.kind() == kind && last.last() + 1 == block.index()) {
        lane.remove(lane.size() - 1);
        run = new Run(kind, last.first(), block.index(), last.sources() + sources);
      }
    }
    lane.add(run);
  }

  /** The data blocks that are past repair. */
  BitSet lost() {
    return lost;
  }

  List<Fault> faults(int lane) {
    return runs.get(lane).stream().map(run -> fault(lane, run)).toList();
  }

  private Fault fault(int lane, Run run) {
    int blocks = Math.max(0, Math.min(run.last(), section.length(lane)) - run.first() + 1);
    String what =
        name(lane, run.first())
            + (run.first() == run.last() ? "" : " to " + name(lane, run.last()));
    boolean isWhole = run.first() == 1 && run.last() == segment.packLength(lane);
    return new Fault(
        segment.packs().get(lane),
        run.kind(),
        isWhole ? "the file" : what,
        isWhole || blocks == 0 ? List.of() : section.strands(new Block(lane, run.first())),
        blocks,
        run.sources());
  }

  private String name(int lane, int index) {
    int past = index - section.length(lane);
    return past > 0 ? "digest page " + past : section.name(new Block(lane, index));
  }
}
