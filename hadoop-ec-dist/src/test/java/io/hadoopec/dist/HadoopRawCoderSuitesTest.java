package io.hadoopec.dist;

import io.hadoopec.internal.array.Liber8tionCodec;
import io.hadoopec.internal.array.RotatedRsCodec;
import io.hadoopec.internal.rs.RsCodec;
import io.hadoopec.internal.rs.XorCodec;
import io.hadoopec.internal.sd.SdCodec;
import io.hadoopec.internal.stair.StairCodec;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.TestRSRawCoderBase;
import org.apache.hadoop.io.erasurecode.rawcoder.TestRawCoderBase;
import org.apache.hadoop.io.erasurecode.rawcoder.TestXORRawCoderBase;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Hadoop's own raw coder tests, on our factories. */
@ExtendWith(ExpectedKernel.class)
class HadoopRawCoderSuitesTest {
  private static final String WANTS_UNCHECKED =
      "Hadoop's harness fails on any IOException, which is what we throw for more than m losses";

  abstract static class RsSuite extends TestRSRawCoderBase {
    RsSuite(Class<? extends RawErasureCoderFactory> factory) {
      encoderFactoryClass = factory;
      decoderFactoryClass = factory;
      setAllowDump(false);
    }

    @Test
    @Disabled(WANTS_UNCHECKED)
    @Override
    public void testCodingNegative_6x3_erasing_too_many() {}

    /** Hadoop's version makes coders for 0+0 blocks, which ours refuse. */
    @Test
    @Override
    public void testIdempotentReleases() {
      prepare(null, 6, 3, null, null);
      super.testIdempotentReleases();
    }
  }

  @Nested
  class Rs extends RsSuite {
    Rs() {
      super(RsCodec.class);
    }
  }

  @Nested
  class Sd extends RsSuite {
    Sd() {
      super(SdCodec.class);
    }
  }

  @Nested
  class Stair extends RsSuite {
    Stair() {
      super(StairCodec.class);
    }
  }

  @Nested
  class RotatedRs extends RsSuite {
    RotatedRs() {
      super(RotatedRsCodec.class);
    }

    @Test
    @Disabled("Rotated RS is not defined for m = 4")
    @Override
    public void testCoding_10x4_erasing_d0_p0() {}
  }

  @Nested
  class Xor extends TestXORRawCoderBase {
    Xor() {
      encoderFactoryClass = XorCodec.class;
      decoderFactoryClass = XorCodec.class;
      setAllowDump(false);
    }

    @Test
    @Disabled(WANTS_UNCHECKED)
    @Override
    public void testCodingNegative_10x1_erasing_too_many() {}

    /** Hadoop's version makes coders for 0+0 blocks, which ours refuse. */
    @Test
    @Override
    public void testIdempotentReleases() {
      prepare(null, 10, 1, null, null);
      super.testIdempotentReleases();
    }
  }

  /** Hadoop's cases all have m = 3 or 4, so this gives its harness the same kinds at 6+2. */
  @Nested
  class Liber8tion extends TestRawCoderBase {
    Liber8tion() {
      encoderFactoryClass = Liber8tionCodec.class;
      decoderFactoryClass = Liber8tionCodec.class;
      setAllowDump(false);
    }

    @Test
    void everyOneOrTwoLosses() {
      for (int first = 0; first < 8; first++) {
        for (int second = first; second < 8; second++) {
          int[] lost = IntStream.of(first, second).distinct().toArray();
          prepare(
              null,
              6,
              2,
              IntStream.of(lost).filter(block -> block < 6).toArray(),
              IntStream.of(lost).filter(block -> block >= 6).map(block -> block - 6).toArray());
          testCodingDoMixAndTwice();
        }
      }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void positionsAndBadBuffers(boolean direct) {
      prepare(null, 6, 2, new int[] {0}, new int[] {0});
      testInputPosition(direct);
      testCodingWithBadInput(direct);
      testCodingWithBadOutput(direct);
    }

    /** Hadoop's version makes coders for 0+0 blocks, which ours refuse. */
    @Test
    @Override
    public void testIdempotentReleases() {
      prepare(null, 6, 2, null, null);
      super.testIdempotentReleases();
    }
  }
}
