package io.hadoopec.dist;

import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/** The k data and m parity blocks that an encoder made. */
record Stripe(int k, byte[][] blocks) {
  static Stripe encode(RawErasureEncoder encoder, byte[][] data) throws IOException {
    byte[][] parity = noise(encoder.getNumParityUnits(), data[0].length, new Random(1));
    encoder.encode(data, parity);
    return new Stripe(
        data.length, Stream.concat(Stream.of(data), Stream.of(parity)).toArray(byte[][]::new));
  }

  static byte[][] noise(int count, int length, Random random) {
    byte[][] blocks = new byte[count][length];
    Stream.of(blocks).forEach(random::nextBytes);
    return blocks;
  }

  byte[][] data() {
    return Arrays.copyOf(blocks, k);
  }

  byte[][] parity() {
    return Arrays.copyOfRange(blocks, k, blocks.length);
  }

  byte[][] only(int... indexes) {
    byte[][] chosen = new byte[indexes.length][];
    Arrays.setAll(chosen, i -> blocks[indexes[i]]);
    return chosen;
  }

  /** A decoder's inputs, with null for these blocks. */
  byte[][] without(int... lost) {
    byte[][] inputs = blocks.clone();
    for (int block : lost) {
      inputs[block] = null;
    }
    return inputs;
  }

  /** Decodes into buffers that hold old bytes. */
  byte[][] decode(RawErasureDecoder decoder, byte[][] inputs, int... wanted) throws IOException {
    byte[][] outputs = noise(wanted.length, blocks[0].length, new Random(2));
    decoder.decode(inputs, wanted, outputs);
    return outputs;
  }

  /** Whether the decoder gives these blocks back from all the others. */
  boolean isRecoveredBy(RawErasureDecoder decoder, int... lost) throws IOException {
    return Arrays.deepEquals(decode(decoder, without(lost), lost), only(lost));
  }
}
