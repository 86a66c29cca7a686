package io.hadoopec.internal.sector;

import static io.hadoopec.internal.code.SectorLayout.checkRange;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.code.SectorLayout;
import io.hadoopec.internal.program.Cache;
import io.hadoopec.internal.program.CompiledProgram;
import io.hadoopec.internal.program.SectorEquations;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Any {@link SectorEquations} as a sector code: it checks a call, finds its program and runs it.
 */
public abstract class LinearSectorCode implements SectorCode {

  private record Encoding(SectorEquations equations) {}

  private record Decoding(SectorEquations equations, BitSet lost) {}

  private record Update(SectorEquations equations, int symbol) {}

  private final SectorEquations equations;
  private final SectorLayout layout;
  private final int w;

  protected LinearSectorCode(SectorEquations equations, int w) {
    this.equations = equations;
    this.w = w;
    layout = equations.layout();
  }

  @Override
  public final int n() {
    return layout.geometry().n();
  }

  @Override
  public final int m() {
    return layout.geometry().m();
  }

  @Override
  public final int r() {
    return layout.geometry().r();
  }

  @Override
  public final int s() {
    return layout.s();
  }

  @Override
  public final int w() {
    return w;
  }

  @Override
  public final int symbols() {
    return layout.symbols();
  }

  @Override
  public final int symbol(int block, int row) {
    checkRange("The block", block, 0, n() - 1);
    checkRange("The row", row, 0, r() - 1);
    return layout.geometry().symbol(block, row);
  }

  @Override
  public final int globalSymbol(int x) {
    checkRange("x", x, 0, s() - 1);
    return layout.globals().get(x);
  }

  @Override
  public final boolean isData(int symbol) {
    checkRange("The symbol", symbol, 0, symbols() - 1);
    return layout.isData(symbol);
  }

  @Override
  public final void encode(ByteBuffer[] stripe) {
    checkCount(stripe);
    run(Cache.SHARED.get(new Encoding(equations), () -> equations.encoding().compile()), stripe);
  }

  @Override
  public final void decode(ByteBuffer[] stripe, BitSet lost) throws IOException {
    checkCount(stripe);
    BitSet pattern = BitSet.valueOf(lost.toLongArray());
    if (!pattern.isEmpty()) {
      checkRange("A lost symbol", pattern.length() - 1, 0, symbols() - 1);
    }
    Decoding key = new Decoding(equations, pattern);
    run(Cache.SHARED.get(key, () -> equations.decoding(pattern).compile()), stripe);
  }

  @Override
  public final void update(ByteBuffer[] stripe, int symbol, ByteBuffer data) {
    checkCount(stripe);
    if (!isData(symbol)) {
      throw new IllegalArgumentException("Symbol " + symbol + " is parity. Only data is updated.");
    }
    ByteBuffer[] buffers = Arrays.copyOf(stripe, stripe.length + 1);
    buffers[stripe.length] = data;
    Update key = new Update(equations, symbol);
    run(Cache.SHARED.get(key, () -> equations.encoding().updating(symbol).compile()), buffers);
  }

  private void checkCount(ByteBuffer[] stripe) {
    if (stripe.length != symbols()) {
      throw new IllegalArgumentException(
          "A stripe has " + symbols() + " symbols, but the array has " + stripe.length);
    }
  }

  private void run(CompiledProgram program, ByteBuffer[] buffers) {
    SectorCodeChecks.check(buffers, symbols(), w, program);
    program.run(buffers);
  }
}
