package io.hadoopec.internal.verify;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.map.SplitMap;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.seal.SealBand;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * A seal's global parity as the sum of a share from each data block, which that block's node
 * computes.
 */
public final class Shares {
  private final SectorCode code;
  private final SplitMap map;

  public Shares(SectorCode code) {
    this.code = code;
    map = SplitMap.ofRuns(coefficients(code));
  }

  /** Byte i of each symbol is a stripe in which data symbol i is 1, and all others are 0. */
  private static int[][][] coefficients(SectorCode code) {
    int data = (code.n() - code.m()) * code.r();
    byte[][] symbols = new byte[code.symbols()][data];
    for (int i = 0; i < data; i++) {
      symbols[code.symbol(i / code.r(), i % code.r())][i] = 1;
    }
    code.encode(Stream.of(symbols).map(ByteBuffer::wrap).toArray(ByteBuffer[]::new));
    int[][][] coefficients = new int[code.n()][code.s()][code.r()];
    for (int i = 0; i < data; i++) {
      for (int x = 0; x < code.s(); x++) {
        coefficients[i / code.r()][x][i % code.r()] = symbols[code.globalSymbol(x)][i] & 0xFF;
      }
    }
    return coefficients;
  }

  /**
   * The global parity of a band of which nothing has been read, once the fingerprints of all its
   * blocks have proved both it and them. Empty if the band has to be read instead.
   */
  public Optional<byte[]> parity(Asker asker, Window band, LongConsumer onBytes)
      throws InterruptedIOException {
    long stored = band.strips().stream().mapToLong(Strip::stored).sum();
    if (2 * Asker.bytesToGather(band, map) > stored || !asker.pays(band.group().replicas())) {
      return Optional.empty();
    }
    byte[] parity = new byte[map.outputBytes(band.units() * CellLayout.UNIT)];
    Sealed sealed = new Sealed(new SealBand(band, code), parity);
    return asker.gather(band, map, parity, OptionalLong.empty()).isPresent()
            && new Screen(asker, band, sealed, onBytes).suspects().isEmpty()
        ? Optional.of(parity)
        : Optional.empty();
  }
}
