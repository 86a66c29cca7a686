package io.hadoopec.internal.coder;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.plan.BoundedCache;
import io.hadoopec.internal.plan.PreparedSchedule;
import io.hadoopec.internal.plan.RowSchedules;
import io.hadoopec.internal.plan.TiledRun;
import io.hadoopec.internal.search.ReadPlanner;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** One shape of a {@link RowCodec}: the {@link StripeCoder} of its rows, and its encodings. */
final class RowCoder implements StripeCoder {
  private static final long CACHE_BYTES = 8 << 20;

  final PreparedSchedule rowEncoding;
  final PreparedSchedule tailEncoding;

  private final ReadPlanner planner;
  private final Geometry geometry;
  private final BoundedCache<Question, PreparedSchedule> decodings =
      new BoundedCache<>(CACHE_BYTES, PreparedSchedule::bytes);

  private record Question(BitSet known, BitSet wanted) {}

  RowCoder(ReadPlanner planner, Code tail) {
    this.planner = planner;
    geometry = planner.code().geometry();
    rowEncoding = new PreparedSchedule(RowSchedules.encoding(planner.code()));
    tailEncoding = new PreparedSchedule(RowSchedules.encoding(tail));
  }

  @Override
  public int rows() {
    return geometry.r();
  }

  @Override
  public BitSet reads(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    StripeCoderChecks.inRange(geometry.symbols(), wanted, lost, inHand);
    return planner.quick(wanted, lost, inHand).symbols();
  }

  @Override
  public void decode(@Nullable ByteBuffer[] symbols, BitSet known, BitSet wanted)
      throws UndecodableException {
    int length = StripeCoderChecks.commonLength(geometry.symbols(), symbols, known, wanted);
    if (wanted.isEmpty()) {
      return;
    }
    PreparedSchedule plan =
        decodings.get(
            new Question((BitSet) known.clone(), (BitSet) wanted.clone()),
            unused -> new PreparedSchedule(RowSchedules.decoding(planner.code(), known, wanted)));
    TiledRun run = TiledRun.of(plan);
    for (int symbol = 0; symbol < symbols.length; symbol++) {
      if (known.get(symbol) || wanted.get(symbol)) {
        run.bind(symbol, requireNonNull(symbols[symbol]), 0);
      }
    }
    run.run(length);
  }
}
