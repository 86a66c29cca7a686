package io.hadoopec.internal.speed;

import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.coding.StripeCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.jspecify.annotations.Nullable;

/** One stripe of random data, encoded or decoded again and again. Coders come at first use. */
public final class Workload {
  private static final int CACHE_LINE = 64;

  /**
   * A row layout decodes as in our client, since Hadoop's interface does not say where rows lie.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record RowPart(StripeCode code, ByteBuffer[] symbols, BitSet known, BitSet wanted) {
    static RowPart of(Coding.Part part, int m, ByteBuffer[] cells) {
      StripeCode code = part.code();
      int r = code.rows();
      int size = part.rowBytes();
      ByteBuffer[] symbols = new ByteBuffer[code.symbols()];
      Arrays.setAll(symbols, i -> cells[i / r].slice(part.start() + i % r * size, size));
      return new RowPart(code, symbols, code.where(i -> i >= m * r), code.where(i -> i < m * r));
    }
  }

  private final RawErasureCoderFactory factory;
  private final ErasureCoderOptions options;
  private final long dataBytes;
  private final ByteBuffer[] data;
  private final ByteBuffer[] parity;
  private final ByteBuffer[] decoded;

  /** All blocks but the first m, which are data. */
  private final ByteBuffer[] survivors;

  private final int[] erased;
  private final List<RowPart> byRows;
  private @Nullable RawErasureEncoder encoder;
  private @Nullable RawErasureDecoder decoder;

  public Workload(RawErasureCoderFactory factory, int k, int m, int cellSize, boolean direct) {
    this.factory = factory;
    options = new ErasureCoderOptions(k, m);
    dataBytes = (long) k * cellSize;
    Random random = new Random(1);
    data = buffers(k, cellSize, direct, random);
    parity = buffers(m, cellSize, direct, random);
    decoded = buffers(m, cellSize, direct, random);
    erased = IntStream.range(0, m).toArray();
    survivors = new ByteBuffer[k + m];
    System.arraycopy(data, m, survivors, m, k - m);
    System.arraycopy(parity, 0, survivors, k, m);
    ByteBuffer[] cells = survivors.clone();
    System.arraycopy(decoded, 0, cells, 0, m);
    byRows =
        factory instanceof AbstractCodec codec && codec.coding(k, m).layout().hasRows()
            ? codec.coding(k, m).parts(cellSize).stream()
                .map(part -> RowPart.of(part, m, cells))
                .toList()
            : List.of();
  }

  private static ByteBuffer[] buffers(int count, int size, boolean direct, Random random) {
    ByteBuffer[] buffers = new ByteBuffer[count];
    for (int i = 0; i < count; i++) {
      byte[] bytes = new byte[size];
      random.nextBytes(bytes);
      buffers[i] = ByteBuffer.wrap(bytes);
      if (direct) {
        ByteBuffer aligned =
            ByteBuffer.allocateDirect(size + 2 * CACHE_LINE).alignedSlice(CACHE_LINE);
        buffers[i] = aligned.slice(0, size).put(0, bytes);
      }
    }
    return buffers;
  }

  /** Returns the bytes of data. */
  public long encode() throws IOException {
    if (encoder == null) {
      encoder = factory.createEncoder(options);
    }
    encoder.encode(data, parity);
    rewind(data);
    return dataBytes;
  }

  /** Recovers the first m data blocks, and returns the bytes of data in the stripe. */
  public long decode() throws IOException {
    if (!byRows.isEmpty()) {
      for (RowPart part : byRows) {
        part.code.decode(part.symbols, part.known, part.wanted);
      }
      return dataBytes;
    }
    if (decoder == null) {
      decoder = factory.createDecoder(options);
    }
    decoder.decode(survivors, erased, decoded);
    rewind(survivors);
    return dataBytes;
  }

  /** A figure counts only if the coder that made it gives the data back. */
  public void verify() throws IOException {
    for (ByteBuffer buffer : decoded) {
      buffer.put(0, new byte[buffer.limit()]);
    }
    encode();
    decode();
    if (!Arrays.equals(decoded, Arrays.copyOf(data, decoded.length))) {
      throw new IllegalStateException(factory.getCoderName() + " decoded wrong bytes");
    }
  }

  /** The buffers that encoding reads. */
  public List<ByteBuffer> inputs() {
    return List.of(data);
  }

  /** The buffers that decoding writes. */
  public List<ByteBuffer> outputs() {
    return List.of(decoded);
  }

  private static void rewind(ByteBuffer[] buffers) {
    for (ByteBuffer buffer : buffers) {
      if (buffer != null) {
        buffer.rewind();
      }
    }
  }
}
