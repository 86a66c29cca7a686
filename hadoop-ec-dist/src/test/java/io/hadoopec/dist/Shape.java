package io.hadoopec.dist;

import io.hadoopec.Codec;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/** A codec, as Hadoop's registry has it, with a k and an m. */
record Shape(String codecName, int k, int m) {

  /** One usual shape of each bytewise codec. */
  static Stream<Shape> usual() {
    return Stream.of(
        new Shape("rs", 6, 3),
        new Shape("xor", 2, 1),
        new Shape("sd", 6, 2),
        new Shape("stair", 6, 2),
        new Shape("rotated-rs", 6, 3),
        new Shape("liber8tion", 6, 2));
  }

  /** The shapes of the ready-made policies with rows. */
  static Stream<Shape> shippedRows() {
    return Stream.of(
        new Shape("rotated-rs-rows", 6, 3),
        new Shape("liber8tion-rows", 6, 2),
        new Shape("gen-rdp-rows", 6, 3));
  }

  /** One usual shape of each row codec. */
  static Stream<Shape> usualRows() {
    return Stream.concat(
        shippedRows(),
        Stream.of(
            new Shape("evenodd-rows", 6, 2),
            new Shape("rdp-rows", 6, 2),
            new Shape("blaum-roth-rows", 6, 2),
            new Shape("liberation-rows", 6, 2),
            new Shape("star-rows", 6, 3),
            new Shape("cauchy-rs-rows", 6, 3)));
  }

  static Stream<Shape> everyCodec() {
    return Stream.concat(usual(), usualRows());
  }

  /** Every shape from 0+0 to 17+17. */
  static Stream<Shape> candidates(String codecName) {
    return IntStream.range(0, 18 * 18).mapToObj(i -> new Shape(codecName, i / 18, i % 18));
  }

  static List<Shape> allowed(String codecName) {
    return candidates(codecName).filter(Shape::isAllowed).toList();
  }

  static Codec codec(String name) {
    return (Codec) CodecRegistry.getInstance().getCoderByName(name, name + "_hadoopec");
  }

  /** By the ranges in docs/codes.md. */
  boolean isAllowed() {
    return k >= 1
        && m >= 1
        && n() <= 16
        && switch (codecName) {
          case "xor" -> m == 1;
          case "rotated-rs", "rotated-rs-rows", "cauchy-rs-rows" -> m == 2 || m == 3;
          case "evenodd-rows", "rdp-rows", "blaum-roth-rows", "liberation-rows" -> m == 2;
          case "star-rows", "gen-rdp-rows" -> m == 3;
          case "liber8tion", "liber8tion-rows" -> m == 2 && k <= 8;
          default -> true;
        };
  }

  int n() {
    return k + m;
  }

  ErasureCoderOptions options() {
    return new ErasureCoderOptions(k, m);
  }

  RawErasureEncoder encoder() {
    return codec(codecName).createEncoder(options());
  }

  RawErasureDecoder decoder() {
    return codec(codecName).createDecoder(options());
  }

  /** Random data and its parity. */
  Stripe stripe(int length) throws IOException {
    return Stripe.encode(encoder(), Stripe.noise(k, length, new Random(31L * n() + length)));
  }
}
