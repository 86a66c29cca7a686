package io.hadoopec.bench;

import io.hadoopec.GlobalParity;
import io.hadoopec.SectorCode;
import io.hadoopec.internal.rs.RsCodec;
import io.hadoopec.internal.speed.Speed;
import io.hadoopec.internal.speed.Turns;
import io.hadoopec.internal.speed.Work;
import io.hadoopec.sd.SdCode;
import io.hadoopec.stair.StairCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/** Encodes the SD paper's stripe: n = 10, m = 2, s = 2, r = 16, and symbols of 204 KiB. */
final class SectorCodes {
  private static final String RS = "RS 8+2";
  private static final String SD = "SD s=2";
  private static final String STAIR_SPREAD = "STAIR e=(1,1)";
  private static final String STAIR_BURST = "STAIR e=(2)";

  private static final int N = 10;
  private static final int M = 2;
  private static final int K = N - M;
  private static final int S = 2;
  private static final int R = 16;
  private static final int SYMBOL_BYTES = 204 << 10;
  private static final int ROUNDS = 31;

  private final String what;
  private final SectorCode code;
  private final ByteBuffer[] stripe = new ByteBuffer[N * R];
  private final RawErasureEncoder rs = new RsCodec().createEncoder(new ErasureCoderOptions(K, M));

  static Table measure() throws IOException {
    List<SectorCodes> codes =
        Stream.of(RS, SD, STAIR_SPREAD, STAIR_BURST).map(SectorCodes::new).toList();
    List<Speed> speeds =
        Turns.measure(codes.stream().<Work>map(code -> code::encode).toList(), ROUNDS);
    Table table = new Table(1, "Encoding 32 MB, n = 10, m = 2, r = 16", "GB/s", "x RS");
    for (int i = 0; i < codes.size(); i++) {
      codes.get(i).verify();
      table.row(codes.get(i).what, speeds.get(i).median(), speeds.get(i).ratioTo(speeds.get(0)));
    }
    return table;
  }

  private SectorCodes(String what) {
    this.what = what;
    code =
        switch (what) {
          case SD -> SdCode.of(N, M, S, R, GlobalParity.INSIDE);
          // STAIR's rows are RS, so its decoder can check those of RS too.
          case STAIR_SPREAD, RS -> StairCode.of(N, M, new int[] {1, 1}, R, GlobalParity.INSIDE);
          case STAIR_BURST -> StairCode.of(N, M, new int[] {2}, R, GlobalParity.INSIDE);
          default -> throw new IllegalArgumentException("No code is named " + what);
        };
    Random random = new Random(1);
    for (int symbol = 0; symbol < stripe.length; symbol++) {
      stripe[symbol] = ByteBuffer.allocate(SYMBOL_BYTES);
      random.nextBytes(stripe[symbol].array());
    }
  }

  /** Returns the bytes of data in the stripe, which global parity takes some of. */
  private long encode() throws IOException {
    if (!what.equals(RS)) {
      code.encode(stripe);
      return (long) (K * R - S) * SYMBOL_BYTES;
    }
    byte[][] data = new byte[K][];
    byte[][] parity = new byte[M][];
    for (int row = 0; row < R; row++) {
      for (int block = 0; block < K; block++) {
        data[block] = stripe[code.symbol(block, row)].array();
      }
      for (int block = 0; block < M; block++) {
        parity[block] = stripe[code.symbol(K + block, row)].array();
      }
      rs.encode(data, parity);
    }
    return (long) K * R * SYMBOL_BYTES;
  }

  /** A figure counts only if its parity gives back m blocks, and one symbol more if it can. */
  private void verify() throws IOException {
    BitSet lost = new BitSet();
    lost.set(0, M * R + (what.equals(RS) ? 0 : 1));
    ByteBuffer[] decoded = stripe.clone();
    lost.stream().forEach(symbol -> decoded[symbol] = ByteBuffer.allocate(SYMBOL_BYTES));
    code.decode(decoded, lost);
    if (!Arrays.equals(decoded, stripe)) {
      throw new IllegalStateException(what + " decoded wrong bytes");
    }
  }
}
