package io.hadoopec.internal.seal;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.dist.Corpus;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.recovery.Decoding;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** The stored seals, with no cluster. {@code CorpusIT} puts them on one. */
class SealCorpusTest {
  private static final String NAMES = "io.hadoopec.internal.seal.StoredSeal#NAMES";

  @ParameterizedTest
  @FieldSource(NAMES)
  void keyAndSealAreReproduced(String name) throws IOException {
    StoredSeal stored = StoredSeal.named(name);
    BlockGroup group = stored.group();
    SealSpec spec = SealSpec.parse(group.policy(), stored.file().getProperty("options"));
    SealKey key =
        new SealKey(
            stored.key().id(),
            stored.key().secret(),
            stored.number("inode"),
            stored.number("length"),
            spec.toString());
    assertThat(key).isEqualTo(stored.key());
    assertThat(key.toBytes()).isEqualTo(stored.xattr());

    ByteArrayOutputStream seal = new ByteArrayOutputStream();
    try (Seal.Writer writer = new Seal.Writer(seal, key, group)) {
      for (long start = 0; start < group.span(); start += spec.bandBytes()) {
        writer.add(new SealBand(band(group, spec, start), spec.code()).encode());
      }
    }
    assertThat(seal.toByteArray()).isEqualTo(stored.bytes());

    DistributedFileSystem unconnected = new DistributedFileSystem();
    unconnected.setConf(new Configuration(false));
    assertThat(new SealStore(unconnected).path(key, group))
        .hasToString(stored.file().getProperty("path"));
  }

  /** Every band loses all but k - 1 blocks at one place, which only the seal gets past. */
  @ParameterizedTest
  @FieldSource(NAMES)
  void storedSealRecoversWhatParityCannot(String name) throws IOException {
    StoredSeal stored = StoredSeal.named(name);
    BlockGroup group = stored.group();
    Seal seal = stored.open();
    for (long start = 0; start < group.span(); start += seal.spec().bandBytes()) {
      Window whole = band(group, seal.spec(), start);
      Window damaged = band(group, seal.spec(), start);
      lose(damaged.strip(0), CellLayout.UNIT);
      for (int block = group.k(); block < group.n(); block++) {
        lose(damaged.strip(block), damaged.strip(block).stored());
      }
      damaged.wantAll();
      Decoding.byParity(damaged);
      assertThat(damaged.open().isEmpty()).isFalse();

      new SealBand(damaged, seal.spec().code()).decode(seal.parity(start));
      assertThat(damaged.open().isEmpty()).isTrue();
      for (int block = 0; block < group.n(); block++) {
        assertThat(damaged.strip(block).bytes()).isEqualTo(whole.strip(block).bytes());
      }
    }
  }

  private static void lose(Strip strip, int bytes) {
    Arrays.fill(strip.bytes(), 0, bytes, (byte) 0x5A);
    IntStream.range(0, CellLayout.units(bytes)).forEach(strip::forget);
  }

  /** The file's data, and the parity that its codec gives. */
  private static Window band(BlockGroup group, SealSpec spec, long start) {
    byte[] content = Corpus.content((int) group.end());
    Window band = SealBand.at(group, spec, start).window();
    for (int block = 0; block < group.k(); block++) {
      Strip strip = band.strip(block);
      for (int t = 0; t < strip.stored(); t++) {
        strip.bytes()[t] = content[(int) group.fileOffset(block, start + t)];
      }
      strip.settle(0, band.units(), Strip.State.READ);
    }
    band.wantAll();
    Decoding.byParity(band);
    return band;
  }
}
