package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.sd.SdCode;
import io.hadoopec.sd.SdConstruction;
import io.hadoopec.sd.SdShape;
import io.hadoopec.stair.StairCode;
import java.io.IOException;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Stripes that a user of the Java API may have stored. */
@ExtendWith(ExpectedKernel.class)
class SectorCorpusTest {
  @Test
  void storedStripesAreReproducedAndDecoded() throws IOException {
    List<String> lines = Corpus.lines("sector-vectors.txt");
    assertThat(lines).hasSize(8);
    for (String line : lines) {
      String[] words = line.split(" ");
      SectorCode code = code(words);
      byte[][] stored =
          Stream.of(words)
              .skip(words.length - code.symbols())
              .map(HexFormat.of()::parseHex)
              .toArray(byte[][]::new);

      BitSet parity = new BitSet();
      IntStream.range(0, code.symbols()).filter(at -> !code.isData(at)).forEach(parity::set);
      byte[][] stripe = without(stored, parity);
      code.encode(Buffers.wrap(stripe));
      assertThat(stripe).as("%s", code).isDeepEqualTo(stored);

      BitSet lost = new BitSet();
      lost.set(0, code.symbol(code.m(), 2));
      stripe = without(stored, lost);
      code.decode(Buffers.wrap(stripe), lost);
      assertThat(stripe).as("%s", code).isDeepEqualTo(stored);
    }
  }

  private static byte[][] without(byte[][] stored, BitSet symbols) {
    byte[][] stripe = SectorStripe.copy(stored);
    symbols.stream().forEach(symbol -> stripe[symbol] = new byte[stripe[symbol].length]);
    return stripe;
  }

  private static SectorCode code(String[] words) {
    GlobalParity where = GlobalParity.valueOf(words[1]);
    int n = Integer.parseInt(words[2]);
    int m = Integer.parseInt(words[3]);
    int r = Integer.parseInt(words[4]);
    if (words[0].equals("stair")) {
      return StairCode.of(n, m, numbers(words[5]).toArray(), r, where);
    }
    List<Integer> u = numbers(words[6]).boxed().toList();
    List<Integer> v = numbers(words[7]).boxed().toList();
    SdShape shape = new SdShape(n, m, u.size(), r);
    return SdCode.of(new SdConstruction(shape, Integer.parseInt(words[5]), u, v), where);
  }

  private static IntStream numbers(String list) {
    return Stream.of(list.split(",")).mapToInt(Integer::parseUnsignedInt);
  }
}
