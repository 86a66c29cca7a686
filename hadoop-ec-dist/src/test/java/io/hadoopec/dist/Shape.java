package io.hadoopec.dist;

import io.hadoopec.Codec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/** A codec, as Hadoop's registry has it, with a k and an m. */
record Shape(String codecName, int k, int m) {

  /** A codec's line in the table "Other shapes" of docs/policies.md. */
  record Range(int maxK, int minM, int maxM) {
    private static final List<String> MANUAL = manual();

    private static List<String> manual() {
      try {
        return Files.readAllLines(java.nio.file.Path.of("../docs/policies.md"));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    static Range of(String codecName) {
      Pattern line =
          Pattern.compile(
              "\\|[^|]*`"
                  + codecName
                  + "`[^|]*\\| 1 to (\\d+) \\| (\\d+)(?: (?:to|or) (\\d+))? \\|.*");
      Matcher found =
          MANUAL.stream()
              .map(line::matcher)
              .filter(Matcher::matches)
              .findFirst()
              .orElseThrow(
                  () -> new AssertionError("docs/policies.md has no range for " + codecName));
      int minM = Integer.parseInt(found.group(2));
      return new Range(
          Integer.parseInt(found.group(1)),
          minM,
          found.group(3) == null ? minM : Integer.parseInt(found.group(3)));
    }

    boolean allows(int k, int m) {
      return k >= 1 && k <= maxK && m >= minM && m <= maxM && k + m <= 16;
    }

    int size() {
      return IntStream.rangeClosed(minM, maxM).map(m -> Math.min(maxK, 16 - m)).sum();
    }
  }

  static Stream<String> codecNames() {
    CodecRegistry registry = CodecRegistry.getInstance();
    return registry.getCodecNames().stream()
        .filter(name -> registry.getCoders(name).stream().anyMatch(Codec.class::isInstance))
        .sorted();
  }

  private static Stream<Shape> shipped(String name) {
    return codec(name).policies().stream()
        .map(policy -> new Shape(name, policy.getNumDataUnits(), policy.getNumParityUnits()));
  }

  /** For each codec, its first ready-made policy, or else six data blocks. */
  static Stream<Shape> everyCodec() {
    return codecNames()
        .map(name -> shipped(name).findFirst().orElse(new Shape(name, 6, Range.of(name).maxM())));
  }

  /** One usual shape of each bytewise codec. */
  static Stream<Shape> usual() {
    return everyCodec().filter(shape -> !shape.hasRows());
  }

  /** One usual shape of each row codec. */
  static Stream<Shape> usualRows() {
    return everyCodec().filter(Shape::hasRows);
  }

  /** The shapes of the ready-made policies with rows. */
  static Stream<Shape> shippedRows() {
    return codecNames().flatMap(Shape::shipped).filter(Shape::hasRows);
  }

  /** Every shape from 0+0 to 17+17. */
  static Stream<Shape> candidates(String codecName) {
    return IntStream.range(0, 18 * 18).mapToObj(i -> new Shape(codecName, i / 18, i % 18));
  }

  static List<Shape> allowed(String codecName) {
    Range range = Range.of(codecName);
    return candidates(codecName).filter(shape -> range.allows(shape.k, shape.m)).toList();
  }

  static Codec codec(String name) {
    return (Codec) CodecRegistry.getInstance().getCoderByName(name, name + "_hadoopec");
  }

  boolean hasRows() {
    return codecName.endsWith("-rows");
  }

  /** Whether the first parity block is the XOR of the data, as far as a sample shows. */
  boolean hasXorParity() throws IOException {
    BitSet sum = new BitSet();
    Stream.of(stripe(20_001).blocks()).limit(k + 1).map(BitSet::valueOf).forEach(sum::xor);
    return sum.isEmpty();
  }

  /** The ways to lose exactly this many blocks. */
  int losses(int count) {
    return count == 0 ? 1 : losses(count - 1) * (n() - count + 1) / count;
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
