package io.hadoopec.internal.seal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.hadoopec.SectorCode;
import io.hadoopec.internal.group.BlockGroup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a key, a seal or a policy's options hold, it works or is refused with a cause. */
class SealFuzzIT {
  private static final int MAGIC_AND_VERSION = 8;
  private static final List<StoredSeal> STORED = new ArrayList<>();
  private static StoredSeal small;

  @BeforeAll
  static void readCorpus() throws IOException {
    for (String name : StoredSeal.NAMES) {
      STORED.add(StoredSeal.named(name));
    }
    small = StoredSeal.named("sd-one");
  }

  static Stream<byte[]> keys() {
    return STORED.stream()
        .map(StoredSeal::xattr)
        .flatMap(key -> Stream.of(key, Arrays.copyOf(key, 53), Arrays.copyOf(key, 400)));
  }

  /** Each key gets a seal that opens with it, so that its options are parsed. */
  @MethodSource("keys")
  @FuzzTest
  void key(byte[] xattr) throws IOException {
    Optional<SealKey> parsed = SealKey.parse(small.key().id(), xattr);
    if (parsed.isEmpty()) {
      return;
    }
    SealKey key = parsed.get();
    for (StoredSeal stored : STORED) {
      BlockGroup group = stored.group();
      Seal seal;
      try {
        seal = StoredSeal.open(written(key, group, List.of()), key, group);
      } catch (BadSealException refusal) {
        assertThat(refusal).hasMessageStartingWith("its options are not usable: ");
        continue;
      }
      assertThat(key.toBytes()).isEqualTo(xattr);
      assertThat(seal.spec()).hasToString(key.options());
      assertThatThrownBy(() -> seal.parity(0)).hasMessage("it ends early");
    }
  }

  static Stream<byte[]> files() {
    return Stream.of(small.bytes(), Arrays.copyOf(small.bytes(), 100));
  }

  @MethodSource("files")
  @FuzzTest
  void file(byte[] bytes) throws IOException {
    byte[] parity;
    try {
      parity = StoredSeal.open(bytes, small.key(), small.group()).parity(0);
    } catch (BadSealException refusal) {
      assertThat(refusal).hasMessageMatching("its? .+");
      return;
    }
    assertThat(parity).isEqualTo(small.open().parity(0));
  }

  static Stream<byte[]> plainFiles() {
    return Stream.of(1, 1500, 50_000, 99_000)
        .map(
            length ->
                ByteBuffer.allocate(9500)
                    .putInt(length)
                    .put(small.bytes(), 0, MAGIC_AND_VERSION)
                    .array());
  }

  /** The input is a group's length, a header, and parity, which gets the right tags. */
  @MethodSource("plainFiles")
  @FuzzTest
  void records(byte[] input) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(input);
    if (in.remaining() < Integer.BYTES + MAGIC_AND_VERSION) {
      return;
    }
    BlockGroup group = small.group(1L + Integer.toUnsignedLong(in.getInt()));
    byte[] header = take(in, MAGIC_AND_VERSION);
    SealSpec spec = small.open().spec();
    List<byte[]> records = new ArrayList<>();
    for (long at = 0; at < group.span() && in.hasRemaining(); at += spec.bandBytes()) {
      records.add(take(in, spec.rowBytes(at, group.span())));
    }
    byte[] bytes = written(small.key(), group, records);
    boolean isHeaderRight = Arrays.equals(header, Arrays.copyOf(bytes, header.length));
    System.arraycopy(header, 0, bytes, 0, header.length);
    if (!isHeaderRight) {
      assertThatThrownBy(() -> StoredSeal.open(bytes, small.key(), group))
          .hasMessageMatching("it (does not start as a seal|has format version) .*");
      return;
    }
    Seal seal = StoredSeal.open(bytes, small.key(), group);
    for (int band = 0; band <= records.size(); band++) {
      long at = (long) band * spec.bandBytes();
      if (band < records.size() && records.get(band).length == spec.rowBytes(at, group.span())) {
        assertThat(seal.parity(at)).isEqualTo(records.get(band));
      } else if (at < group.span()) {
        assertThatThrownBy(() -> seal.parity(at)).hasMessage("it ends early");
      }
    }
  }

  static Stream<byte[]> policies() {
    return Stream.of(
            "062s=2\nr=24\nsectorSize=4096",
            "011s=1\nr=128",
            "162e= 1, 1 ,2\nr=64\nsectorSize=512",
            "1?1e=4,4,4,4,4,4,4,4,4,4,4,4,4,4,4\nr=4",
            "263e=2",
            "062s=\u0662",
            "062r=" + "0".repeat(300) + "4")
        .map(text -> text.getBytes(UTF_8));
  }

  /** The input is a codec, k and m in a byte each, and then lines of {@code name=value}. */
  @MethodSource("policies")
  @FuzzTest
  void options(byte[] input) throws IOException {
    if (input.length < 3 || (input[1] & 15) == 0 || (input[2] & 15) == 0) {
      return;
    }
    Map<String, String> options = new TreeMap<>();
    for (String line : new String(input, 3, input.length - 3, UTF_8).split("\n")) {
      String[] parts = line.split("=", 2);
      options.put(parts[0], parts[parts.length - 1]);
    }
    String codec = List.of("sd", "stair", "rs", "xor").get(input[0] & 3);
    ErasureCodingPolicy policy = policy(codec, input[1] & 15, input[2] & 15, options);
    SealSpec spec;
    try {
      spec = SealSpec.of(policy, options.get("e"));
    } catch (IllegalArgumentException refusal) {
      assertThat(refusal).hasMessageMatching("(?s).*(option|sectorSize|has no seals).*");
      return;
    }
    SealKey key = SealKey.fresh(1, spec, 0);
    assertThat(SealKey.parse(key.id(), key.toBytes())).as("the key of %s", spec).contains(key);
    assertThat(SealSpec.parse(policy, key.options())).hasToString(spec.toString());
    assertSurvivesOneMoreSector(spec.code());
  }

  private static void assertSurvivesOneMoreSector(SectorCode code) throws IOException {
    ByteBuffer[] stripe = new ByteBuffer[code.symbols()];
    Arrays.setAll(stripe, symbol -> ByteBuffer.wrap(new byte[] {(byte) (symbol * 7 + 1)}));
    code.encode(stripe);
    ByteBuffer[] damaged = stripe.clone();
    BitSet lost = new BitSet();
    lost.set(0, code.symbol(code.m(), 0) + 1);
    lost.stream().forEach(symbol -> damaged[symbol] = ByteBuffer.allocate(1));
    code.decode(damaged, lost);
    assertThat(damaged).isEqualTo(stripe);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 2", "\u0662", "2\u2003", "00000000002", "4294967298"})
  void optionThatIsNoPlainNumberIsRefused(String e) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SealSpec.of(policy("stair", 6, 2, Map.of("e", e)), null))
        .withMessageContaining("The option e must be a whole number");
  }

  @ParameterizedTest
  @ValueSource(strings = {"r=3 s=1", "s=1 r=3 sectorSize=512", "r=2 r=3 s=1 sectorSize=512"})
  void storedOptionsAreNeverCompletedByDefaults(String options) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SealSpec.parse(small.group().policy(), options))
        .withMessageContaining("must be [r, s, sectorSize]");
  }

  @Test
  void laterVersionIsRefusedByName() {
    byte[] later = small.bytes().clone();
    later[MAGIC_AND_VERSION - 1] = 2;
    assertThatThrownBy(() -> StoredSeal.open(later, small.key(), small.group()))
        .hasMessage("it has format version 2, and this hadoop-ec reads version 1");
  }

  private static ErasureCodingPolicy policy(String codec, int k, int m, Map<String, String> given) {
    return new ErasureCodingPolicy(new ECSchema(codec, k, m, given), 1024);
  }

  private static byte[] take(ByteBuffer in, int most) {
    byte[] bytes = new byte[Math.min(most, in.remaining())];
    in.get(bytes);
    return bytes;
  }

  private static byte[] written(SealKey key, BlockGroup group, List<byte[]> records)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Seal.Writer writer = new Seal.Writer(out, key, group)) {
      for (byte[] record : records) {
        writer.add(record);
      }
    }
    return out.toByteArray();
  }
}
