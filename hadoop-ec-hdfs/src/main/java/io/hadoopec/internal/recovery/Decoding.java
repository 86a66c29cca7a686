package io.hadoopec.internal.recovery;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.coder.Codecs;
import io.hadoopec.internal.group.BlockGroup;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;

/**
 * Fills in a window's unknown units. The codes are bytewise, so each unit is a stripe of its own,
 * and a bad sector costs that sector alone. What the equations leave open stays unknown.
 */
public final class Decoding {
  private Decoding() {}

  /** Decodes the wanted blocks wherever at most m blocks are unknown. */
  public static void byRows(Window window, int wanted) throws IOException {
    BlockGroup group = window.group();
    RawErasureDecoder decoder =
        Codecs.get(group.policy().getCodecName())
            .createDecoder(new ErasureCoderOptions(group.k(), group.m()));
    BitSet open = window.unknownIn(wanted);
    for (int first = open.nextSetBit(0), end; first >= 0; first = open.nextSetBit(end)) {
      int unknown = window.unknownAt(first);
      end = first + 1;
      while (open.get(end) && window.unknownAt(end) == unknown) {
        end++;
      }
      if (Integer.bitCount(unknown) <= group.m()) {
        decodeRun(window, decoder, unknown, wanted, first, end);
      }
    }
  }

  private static void decodeRun(
      Window window, RawErasureDecoder decoder, int unknown, int wanted, int first, int end)
      throws IOException {
    ByteBuffer[] inputs = new ByteBuffer[window.group().n()];
    Window.members(window.allBlocks() & ~unknown)
        .forEach(block -> inputs[block] = window.strip(block).units(first, end));
    int[] erased = Window.members(unknown & wanted).toArray();
    decoder.decode(
        inputs,
        erased,
        Arrays.stream(erased)
            .mapToObj(block -> window.strip(block).units(first, end))
            .toArray(ByteBuffer[]::new));
    for (int block : erased) {
      window.strip(block).unknown().clear(first, end);
    }
  }

  /** Decodes what is left of a band, column by column, with the seal's global parity. */
  public static void bySeal(Window band, SectorCode code, byte[] parity) {
    int columns = band.units() / code.r();
    for (int first = 0, end; first < columns; first = end) {
      BitSet lost = lostIn(band, code, first);
      end = first + 1;
      while (end < columns && lostIn(band, code, end).equals(lost)) {
        end++;
      }
      if (!lost.isEmpty() && decodes(code, band.stripe(code, parity, first, end), lost)) {
        for (int block = 0; block < code.n(); block++) {
          for (int row = 0; row < code.r(); row++) {
            band.strip(block).unknown().clear(row * columns + first, row * columns + end);
          }
        }
      }
    }
  }

  private static boolean decodes(SectorCode code, ByteBuffer[] stripe, BitSet lost) {
    try {
      code.decode(stripe, lost);
      return true;
    } catch (IOException pastTheCoverage) {
      return false;
    }
  }

  private static BitSet lostIn(Window band, SectorCode code, int column) {
    int columns = band.units() / code.r();
    BitSet lost = new BitSet();
    for (int block = 0; block < code.n(); block++) {
      for (int row = 0; row < code.r(); row++) {
        lost.set(code.symbol(block, row), band.strip(block).unknown().get(row * columns + column));
      }
    }
    return lost;
  }
}
