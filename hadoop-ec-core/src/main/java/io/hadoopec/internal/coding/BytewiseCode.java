package io.hadoopec.internal.coding;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.program.Cache;
import io.hadoopec.internal.program.CompiledProgram;
import io.hadoopec.internal.program.Program;
import java.nio.IntBuffer;
import java.util.BitSet;

/** A code whose symbols are blocks: any k give the rest, and fewer give none. */
public final class BytewiseCode extends StripeCode {
  private record Decoding(Code code, int sources, IntBuffer wanted) {}

  private final int k;

  BytewiseCode(Code code) {
    super(code, 1);
    k = code.geometry().k();
  }

  public int k() {
    return k;
  }

  @Override
  BitSet fewestReads(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    BitSet reads = (BitSet) wanted.clone();
    if (reads.intersects(lost)) {
      reads.andNot(lost);
      reads.or(inHand);
      for (int block = 0; block < symbols() && reads.cardinality() < k; block++) {
        reads.set(block, !lost.get(block));
      }
      requireEnough(reads);
    }
    reads.andNot(inHand);
    return reads;
  }

  @Override
  CompiledProgram program(BitSet known, BitSet wanted) throws UndecodableException {
    requireEnough(known);
    return program(
        known.stream().limit(k).map(block -> 1 << block).sum(), wanted.stream().toArray());
  }

  /** See {@link Program#bytewise}. {@code sources} has bit i for block i. It keeps the array. */
  public CompiledProgram program(int sources, int[] wanted) throws UndecodableException {
    int[] blocks = BitSet.valueOf(new long[] {sources}).stream().toArray();
    return Cache.SHARED.get(
        new Decoding(code, sources, IntBuffer.wrap(wanted)),
        () -> Program.bytewise(code, blocks, wanted).compile());
  }

  private void requireEnough(BitSet blocks) throws UndecodableException {
    if (blocks.cardinality() < k) {
      throw new UndecodableException(
          "Decoding takes " + k + " blocks, and only " + blocks + " are left");
    }
  }
}
