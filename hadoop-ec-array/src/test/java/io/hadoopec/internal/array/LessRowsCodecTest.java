package io.hadoopec.internal.array;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.coding.StripeCode;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import org.junit.jupiter.api.Test;

class LessRowsCodecTest {
  @Test
  void everyRebuildReadsOneStretchOfEachOtherCell() throws IOException {
    int rebuilds = 0;
    for (int m = 2; m <= 4; m++) {
      for (int k = 1; k <= 11; k++) {
        StripeCode code = new LessRowsCodec().coding(k, m).rows().orElseThrow();
        int r = code.rows();
        for (int block = 0; block < k + m; block++, rebuilds++) {
          int[] costs = new int[code.symbols()];
          Arrays.fill(costs, 1);
          Arrays.fill(costs, block * r, (block + 1) * r, StripeCode.LOST);
          BitSet reads = code.reads(code.where(symbol -> costs[symbol] > 1), costs);
          assertThat(reads.cardinality()).isBetween(r, k * r);
          for (int source = 0; source < k + m; source++) {
            BitSet rows = reads.get(source * r, (source + 1) * r);
            assertThat(rows.isEmpty() || rows.nextClearBit(rows.nextSetBit(0)) == rows.length())
                .as("%d+%d, block %d: rows %s of block %d", k, m, block, rows, source)
                .isTrue();
          }
        }
      }
    }
    assertThat(rebuilds).isEqualTo(3 * 66 + 11 * (2 + 3 + 4));
  }
}
