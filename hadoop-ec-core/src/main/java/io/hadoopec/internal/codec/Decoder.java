package io.hadoopec.internal.codec;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.program.CompiledProgram;
import io.hadoopec.internal.program.Runner;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.DummyRawDecoder;
import org.jspecify.annotations.Nullable;

/**
 * The raw decoder of any coding. It extends Hadoop's dummy for the reason given in {@link Encoder}.
 * The {@code ECChunk} form stays inherited, because that is what clears the chunks that HDFS only
 * flags as all zero.
 */
// Hadoop's methods are synchronized for the sake of state that this decoder does not have.
@SuppressWarnings("UnsynchronizedOverridesSynchronized")
final class Decoder extends DummyRawDecoder {
  /** The program for one question, and the symbol that each output is in it. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Answer(int sources, int[] wanted, int[] symbols, CompiledProgram program) {}

  private final Coding coding;
  private final String codecName;

  /** A stream or a rebuild asks the same question again and again. */
  private volatile @Nullable Answer last;

  Decoder(ErasureCoderOptions options, Coding coding, String codecName) {
    super(options);
    this.coding = coding;
    this.codecName = codecName;
  }

  /** As Hadoop's coders do, this moves every input to its limit, and leaves the outputs' places. */
  @Override
  public void decode(@Nullable ByteBuffer[] inputs, int[] erasedIndexes, ByteBuffer[] outputs)
      throws IOException {
    Answer answer = answer(inputs, erasedIndexes, outputs.length);
    run(answer, inputs, outputs, RawCoderChecks.commonLength(inputs, outputs), Runner::bind);
    for (ByteBuffer input : inputs) {
      if (input != null) {
        input.position(input.limit());
      }
    }
  }

  @Override
  public void decode(byte[] @Nullable [] inputs, int[] erasedIndexes, byte[][] outputs)
      throws IOException {
    Answer answer = answer(inputs, erasedIndexes, outputs.length);
    run(answer, inputs, outputs, RawCoderChecks.commonLength(inputs, outputs), Runner::bind);
  }

  private static <T> void run(
      Answer answer, @Nullable T[] inputs, T[] outputs, int length, Runner.Binder<T> binder) {
    Runner runner = Runner.of(answer.program());
    for (int left = answer.sources(); left != 0; left &= left - 1) {
      int block = Integer.numberOfTrailingZeros(left);
      binder.bind(runner, block, requireNonNull(inputs[block]), 0);
    }
    for (int j = 0; j < outputs.length; j++) {
      binder.bind(runner, answer.symbols()[j], outputs[j], 0);
    }
    runner.run(length);
  }

  private Answer answer(@Nullable Object[] inputs, int[] wanted, int outputCount)
      throws UndecodableException {
    RawCoderChecks.count(
        "inputs, with null for each missing block", inputs.length, getNumAllUnits());
    RawCoderChecks.count("outputs, one for each erased index", outputCount, wanted.length);
    int sources = chooseSources(inputs, wanted);
    Answer answer = last;
    if (answer == null || answer.sources() != sources || !Arrays.equals(answer.wanted(), wanted)) {
      requireBytewise(sources, erased(wanted));
      int[] symbols = new int[wanted.length];
      // An output whose block is a source, or an earlier output, needs a symbol of its own.
      for (int j = 0, taken = sources; j < wanted.length; taken |= 1 << wanted[j++]) {
        symbols[j] = wanted[j] + (taken >> wanted[j] & 1) * (j + 1) * inputs.length;
      }
      answer =
          new Answer(sources, wanted.clone(), symbols, coding.tail().program(sources, symbols));
      last = answer;
    }
    return answer;
  }

  private void requireBytewise(int sources, int wanted) throws UndecodableException {
    for (int block = getNumDataUnits(); wanted != 0 && block < getNumAllUnits(); block++) {
      if (((sources | wanted) >> block & 1) != 0 && !coding.isBytewise(block)) {
        throw new UndecodableException(
            "Hadoop alone cannot decode the blocks "
                + BitSet.valueOf(new long[] {wanted})
                + " from "
                + BitSet.valueOf(new long[] {sources})
                + " with the codec "
                + codecName
                + ", because it does not say which rows it has read. Nothing is lost. On clients, set"
                + " fs.hdfs.impl = io.hadoopec.hdfs.HadoopEcFileSystem. On DataNodes, set"
                + " dfs.datanode.plugins = io.hadoopec.hdfs.HadoopEcDataNodePlugin.");
      }
    }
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
    BitSet blocks = BitSet.valueOf(new long[] {missing});
    return new UndecodableException(
        "Too many blocks are missing to decode: %s of %s, namely %s, and the policy recovers at most %s."
                .formatted(blocks.cardinality(), getNumAllUnits(), blocks, getNumParityUnits())
            + " Bring back the DataNodes that hold them.");
  }
}
