package io.hadoopec.internal.entangle.lattice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The first n data blocks of a lattice, with every strand closed.
 *
 * <p>The last parity of a strand has no later block to be rebuilt from, so the newest data block
 * would be lost with just its alpha parities. Each class therefore ends in a <em>cap</em> for each
 * strand, a copy of that last parity. The caps are blocks n + 1 onwards of their lane.
 */
public final class Section {
  private final Lattice lattice;
  private final int size;
  private final int[][] ends;

  public Section(Lattice lattice, int size) {
    this.lattice = lattice;
    this.size = size;
    ends = new int[lattice.lanes()][0];
    int reach = lattice.s() * (lattice.p() + 1) + 1;
    for (int lane = 1; lane < ends.length; lane++) {
      int of = lane;
      ends[lane] =
          IntStream.rangeClosed(Math.max(1, size - reach), size)
              .filter(i -> lattice.next(of, i) > size)
              .toArray();
    }
  }

  public Lattice lattice() {
    return lattice;
  }

  /** The number of data blocks. */
  public int size() {
    return size;
  }

  /** The number of blocks in a lane, caps included. */
  public int length(int lane) {
    return size + ends[lane].length;
  }

  /** The data block that this block is or leaves, or whose parity it caps. */
  public int origin(Block block) {
    return block.index() > size ? ends[block.lane()][block.index() - size - 1] : block.index();
  }

  /** Each list holds the one or two blocks whose XOR is this block. */
  public List<List<Block>> repairs(Block block) {
    int lane = block.lane();
    int i = block.index();
    if (lane == Lattice.DATA) {
      List<List<Block>> pairs = new ArrayList<>(lattice.alpha());
      for (int of = 1; of < lattice.lanes(); of++) {
        pairs.add(withInput(new Block(of, i), of, i));
      }
      return Collections.unmodifiableList(pairs);
    }
    if (i > size) {
      return List.of(List.of(new Block(lane, origin(block))));
    }
    int next = lattice.next(lane, i);
    return List.of(
        withInput(new Block(Lattice.DATA, i), lane, i),
        next <= size
            ? List.of(new Block(Lattice.DATA, next), new Block(lane, next))
            : List.of(new Block(lane, size + 1 + Arrays.binarySearch(ends[lane], i))));
  }

  private List<Block> withInput(Block block, int lane, int i) {
    int previous = lattice.previous(lane, i);
    return previous < 1 ? List.of(block) : List.of(new Block(lane, previous), block);
  }

  /** As in the paper: {@code d26} or {@code p26,31}, after so many earlier data blocks. */
  public String name(Block block, int earlier) {
    int i = origin(block);
    if (block.lane() == Lattice.DATA) {
      return "d" + (earlier + i);
    }
    return (block.index() > size ? "cap of p" : "p")
        + (earlier + i)
        + ","
        + (earlier + lattice.next(block.lane(), i));
  }

  /** The names of the strands that a block lies on. */
  public List<String> strands(Block block) {
    return IntStream.range(1, lattice.lanes())
        .filter(lane -> block.lane() == Lattice.DATA || block.lane() == lane)
        .mapToObj(lane -> lattice.strandName(lane, origin(block)))
        .toList();
  }
}
