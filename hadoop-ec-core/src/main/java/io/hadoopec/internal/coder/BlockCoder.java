package io.hadoopec.internal.coder;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.plan.PlanCache;
import io.hadoopec.internal.plan.Request;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A bytewise MDS code as a {@link StripeCoder}: any k blocks give the rest, and fewer give none.
 */
final class BlockCoder implements StripeCoder {
  private final Code code;
  private final int k;
  private final int n;

  BlockCoder(Code code) {
    this.code = code;
    k = code.geometry().k();
    n = code.geometry().n();
  }

  @Override
  public int rows() {
    return 1;
  }

  @Override
  public BitSet reads(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    StripeCoderChecks.inRange(n, wanted, lost, inHand);
    BitSet reads = (BitSet) wanted.clone();
    reads.andNot(inHand);
    if (reads.intersects(lost)) {
      reads.andNot(lost);
      reads.or(inHand);
      for (int block = 0; block < n && reads.cardinality() < k; block++) {
        if (!lost.get(block)) {
          reads.set(block);
        }
      }
      requireEnough(reads);
      reads.andNot(inHand);
    }
    return reads;
  }

  @Override
  public void decode(@Nullable ByteBuffer[] symbols, BitSet known, BitSet wanted)
      throws UndecodableException {
    StripeCoderChecks.commonLength(n, symbols, known, wanted);
    if (wanted.isEmpty()) {
      return;
    }
    requireEnough(known);
    @Nullable ByteBuffer[] inputs = new ByteBuffer[n];
    int sources = 0;
    for (int block : known.stream().limit(k).toArray()) {
      inputs[block] = requireNonNull(symbols[block]).duplicate();
      sources |= 1 << block;
    }
    ByteBuffer[] outputs =
        wanted.stream()
            .mapToObj(block -> requireNonNull(symbols[block]))
            .toArray(ByteBuffer[]::new);
    Request request = new Request(code, sources, wanted.stream().toArray());
    Workspace.get().run(PlanCache.SHARED.get(request), inputs, outputs);
  }

  private void requireEnough(BitSet blocks) throws UndecodableException {
    if (blocks.cardinality() < k) {
      throw new UndecodableException(
          "Decoding takes " + k + " blocks, and only " + blocks + " are left");
    }
  }
}
