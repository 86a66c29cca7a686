package io.hadoopec.bench;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.BytewiseCode;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.map.LinearMap;
import io.hadoopec.internal.projection.Schemes;
import io.hadoopec.internal.speed.Speed;
import io.hadoopec.internal.speed.Turns;
import io.hadoopec.internal.speed.Work;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;

/** What a DataNode computes from a range of a replica, beside our RS 6+3. */
final class Maps {
  private static final int RANGE = 1 << 20;

  private Maps() {}

  static Table measure() throws IOException {
    Map<String, LinearMap> maps = new LinkedHashMap<>();
    maps.put("Projection for rs 6+3", projection(6, 3));
    maps.put("Projection for rs 10+4", projection(10, 4));
    maps.put("Fingerprint", new Fingerprint(1, new CellLayout(0), RANGE, RANGE));
    maps.put("Fingerprint of 4 rows", new Fingerprint(1, new CellLayout(4), RANGE, RANGE));
    byte[] range = new byte[RANGE];
    new Random(1).nextBytes(range);
    Work rs = Case.HEADLINE.workload()::encode;
    Table table = new Table(1, "1 MiB of a replica", "GB/s", "x encoding rs 6+3");
    for (Map.Entry<String, LinearMap> map : maps.entrySet()) {
      // Keeping the result stops the JIT from dropping the work.
      AtomicReference<byte[]> last = new AtomicReference<>();
      Work work =
          () -> {
            last.set(map.getValue().apply(range));
            return RANGE;
          };
      List<Speed> speeds = Turns.measure(List.of(work, rs), 2 * Coders.ROUNDS + 1);
      table.row(map.getKey(), speeds.get(0).median(), speeds.get(0).ratioTo(speeds.get(1)));
    }
    return table;
  }

  /** What block 1 sends for the rebuild of block 0. */
  private static LinearMap projection(int k, int m) {
    BytewiseCode code = Codecs.get("rs").coding(k, m).tail();
    return Schemes.of(code, 0).join().orElseThrow().map().part(1, RANGE);
  }
}
