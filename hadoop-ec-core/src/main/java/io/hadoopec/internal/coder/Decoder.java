package io.hadoopec.internal.coder;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.plan.Plan;
import io.hadoopec.internal.plan.PlanCache;
import io.hadoopec.internal.plan.Request;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawDecoder;
import org.jspecify.annotations.Nullable;

/**
 * The raw decoder of any bytewise MDS code. It extends Hadoop's dummy for the reason given in
 * {@link AbstractEncoder}. The {@code ECChunk} form stays inherited, because that is what clears
 * the chunks that HDFS only flags as all zero.
 */
// Hadoop's methods are synchronized for the sake of state that this decoder does not have.
@SuppressWarnings("UnsynchronizedOverridesSynchronized")
final class Decoder extends DummyRawDecoder {
  /** Says whether a codec's blocks follow the bytewise code far enough to answer a question. */
  @FunctionalInterface
  interface Limit {
    /** Both sets have bit i for block i. */
    void check(int sources, int wanted) throws UndecodableException;
  }

  private final Code code;
  private final Limit limit;

  /** A stream or a rebuild asks the same question again and again. */
  private volatile @Nullable Plan lastPlan;

  Decoder(ErasureCoderOptions options, Code code, Limit limit) {
    super(options);
    this.limit = limit;
    this.code = code;
  }

  @Override
  public void decode(@Nullable ByteBuffer[] inputs, int[] erasedIndexes, ByteBuffer[] outputs)
      throws IOException {
    Workspace.get().run(plan(inputs, erasedIndexes, outputs.length), inputs, outputs);
  }

  @Override
  public void decode(byte[] @Nullable [] inputs, int[] erasedIndexes, byte[][] outputs)
      throws IOException {
    Workspace.get().run(plan(inputs, erasedIndexes, outputs.length), inputs, outputs);
  }

  private Plan plan(@Nullable Object[] inputs, int[] wanted, int outputCount)
      throws UndecodableException {
    RawCoderChecks.count(
        "inputs, with null for each missing block", inputs.length, getNumAllUnits());
    RawCoderChecks.count("outputs, one for each erased index", outputCount, wanted.length);
    int sources = chooseSources(inputs, wanted);
    Plan plan = lastPlan;
    if (plan == null || !plan.request().matches(sources, wanted)) {
      limit.check(sources, erased(wanted));
      plan = PlanCache.SHARED.get(new Request(code, sources, wanted));
      lastPlan = plan;
    }
    return plan;
  }

  /** The first k blocks that have a buffer and are not called erased, as a bit set. */
  private int chooseSources(@Nullable Object[] inputs, int[] wanted) throws UndecodableException {
    int missing = erased(wanted);
    for (int block = 0; block < inputs.length; block++) {
      if (inputs[block] == null) {
        missing |= 1 << block;
      }
    }
    int m = getNumParityUnits();
    if (Integer.bitCount(missing) == m + 1 && inputs[0] != null && hasSurplusTarget(wanted)) {
      missing &= ~1;
    }
    if (Integer.bitCount(missing) > m) {
      throw tooMany(missing);
    }
    if (wanted.length > m) {
      throw new HadoopIllegalArgumentException(
          "Expected at most " + m + " erased indexes, but got " + wanted.length);
    }
    int sources = 0;
    for (int block = 0; Integer.bitCount(sources) < getNumDataUnits(); block++) {
      sources |= (1 << block) & ~missing;
    }
    return sources;
  }

  /**
   * A DataNode lists its targets in rising order. Given more targets than there are lost blocks, it
   * fills the list with 0, although block 0 is sound and is one of its k sources.
   */
  private static boolean hasSurplusTarget(int[] wanted) {
    return wanted.length > 1 && wanted[0] != 0 && wanted[wanted.length - 1] == 0;
  }

  private int erased(int[] wanted) {
    int erased = 0;
    for (int block : wanted) {
      if (block < 0 || block >= getNumAllUnits()) {
        throw new HadoopIllegalArgumentException(
            "The erased index " + block + " is not between 0 and " + (getNumAllUnits() - 1));
      }
      erased |= 1 << block;
    }
    return erased;
  }

  private UndecodableException tooMany(int missing) {
    return new UndecodableException(
        "Too many blocks are missing to decode: "
            + Integer.bitCount(missing)
            + " of "
            + getNumAllUnits()
            + ", namely "
            + BitSet.valueOf(new long[] {missing})
            + ", and the policy recovers at most "
            + getNumParityUnits()
            + ". Bring back the DataNodes that hold them.");
  }
}
