package io.hadoopec.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.jspecify.annotations.Nullable;

/** One stripe of random data, encoded or decoded again and again. Coders come at first use. */
final class Workload {
  private static final int CACHE_LINE = 64;

  private final RawErasureCoderFactory factory;
  private final ErasureCoderOptions options;
  private final ByteBuffer[] data;
  private final ByteBuffer[] parity;
  private final ByteBuffer[] decoded;

  /** All blocks but the first m, which are data. */
  private final ByteBuffer[] survivors;

  private final int[] erased;
  private @Nullable RawErasureEncoder encoder;
  private @Nullable RawErasureDecoder decoder;

  Workload(Case what) {
    factory = what.factory();
    options = new ErasureCoderOptions(what.k(), what.m());
    Random random = new Random(1);
    data = buffers(what, what.k(), random);
    parity = buffers(what, what.m(), random);
    decoded = buffers(what, what.m(), random);
    erased = IntStream.range(0, what.m()).toArray();
    survivors = new ByteBuffer[what.k() + what.m()];
    System.arraycopy(data, what.m(), survivors, what.m(), what.k() - what.m());
    System.arraycopy(parity, 0, survivors, what.k(), what.m());
  }

  private static ByteBuffer[] buffers(Case what, int count, Random random) {
    ByteBuffer[] buffers = new ByteBuffer[count];
    int size = what.cellSize();
    for (int i = 0; i < count; i++) {
      byte[] bytes = new byte[size];
      random.nextBytes(bytes);
      buffers[i] = ByteBuffer.wrap(bytes);
      if (what.direct()) {
        ByteBuffer aligned = ByteBuffer.allocateDirect(size + CACHE_LINE).alignedSlice(CACHE_LINE);
        buffers[i] = aligned.slice(0, size).put(0, bytes);
      }
    }
    return buffers;
  }

  void encode() throws IOException {
    if (encoder == null) {
      encoder = factory.createEncoder(options);
    }
    encoder.encode(data, parity);
    rewind(data);
  }

  void decode() throws IOException {
    if (decoder == null) {
      decoder = factory.createDecoder(options);
    }
    decoder.decode(survivors, erased, decoded);
    rewind(survivors);
  }

  /** A figure counts only if the coder that made it gives the data back. */
  void verify() throws IOException {
    encode();
    decode();
    if (!Arrays.equals(decoded, Arrays.copyOf(data, decoded.length))) {
      throw new IllegalStateException(factory.getCoderName() + " decoded wrong bytes");
    }
  }

  private static void rewind(ByteBuffer[] buffers) {
    for (ByteBuffer buffer : buffers) {
      if (buffer != null) {
        buffer.rewind();
      }
    }
  }
}
