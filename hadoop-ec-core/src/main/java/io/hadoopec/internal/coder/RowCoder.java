package io.hadoopec.internal.coder;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.plan.BoundedCache;
import io.hadoopec.internal.plan.RowSchedules;
import io.hadoopec.internal.plan.SectorPlan;
import io.hadoopec.internal.plan.TiledRun;
import io.hadoopec.internal.search.ReadPlanner;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** One shape of a {@link RowCodec}: the {@link StripeCoder} of its rows, and its encodings. */
final class RowCoder implements StripeCoder {
  private static final long CACHE_BYTES = 8 << 20;

  final SectorPlan rowEncoding;
  final SectorPlan tailEncoding;

  private final ReadPlanner planner;
  private final Geometry geometry;
  private final BoundedCache<Question, SectorPlan> decodings =
      new BoundedCache<>(CACHE_BYTES, SectorPlan::bytes);

  private record Question(BitSet known, BitSet wanted) {}

  RowCoder(ReadPlanner planner, Code tail) {
    this.planner = planner;
    geometry = planner.code().geometry();
    rowEncoding = new SectorPlan(RowSchedules.encoding(planner.code()));
    tailEncoding = new SectorPlan(RowSchedules.encoding(tail));
  }

  @Override
  public int rows() {
    return geometry.r();
  }

  @Override
  public BitSet reads(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    SymbolChecks.inRange(geometry.symbols(), wanted, lost, inHand);
    return planner.quick(wanted, lost, inHand).symbols();
  }

  @Override
  public void decode(@Nullable ByteBuffer[] symbols, BitSet known, BitSet wanted)
      throws UndecodableException {
    int length = SymbolChecks.commonLength(geometry.symbols(), symbols, known, wanted);
    if (wanted.isEmpty()) {
      return;
    }
    SectorPlan plan =
        decodings.get(
            new Question((BitSet) known.clone(), (BitSet) wanted.clone()),
            unused -> new SectorPlan(RowSchedules.decoding(planner.code(), known, wanted)));
    TiledRun run = TiledRun.of(plan);
    for (int symbol = 0; symbol < symbols.length; symbol++) {
      if (known.get(symbol) || wanted.get(symbol)) {
        run.bind(symbol, requireNonNull(symbols[symbol]), 0);
      }
    }
    run.run(length);
  }
}
