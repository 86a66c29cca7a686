package io.hadoopec.internal.program;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.Solver;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.kernel.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/**
 * Linear steps over numbered slots: first the caller's symbols, then one that is always zero, then
 * temporaries. It is arithmetic alone until it is compiled. Immutable.
 */
public final class Program {
  final Field field;

  /** The rows that share each byte, row 0 lowest. A step has coefficients for each of them. */
  final int rowsInByte;

  final int symbols;
  final int slots;
  final List<Step> steps;

  private Program(Field field, int rowsInByte, int symbols, int slots, List<Step> steps) {
    this.field = field;
    this.rowsInByte = rowsInByte;
    this.symbols = symbols;
    this.slots = slots;
    this.steps = steps;
  }

  /**
   * The one step that computes blocks of a bytewise code from others. Symbol s is block s mod n, so
   * that a block can be wanted twice, or be a source as well.
   */
  public static Program bytewise(Code code, int[] sources, int[] wanted)
      throws UndecodableException {
    Geometry geometry = code.geometry();
    if (geometry.r() * geometry.field().w() != Byte.SIZE) {
      throw new IllegalArgumentException("The rows of " + geometry + " do not fill a byte");
    }
    int[] blocks = Arrays.stream(wanted).map(symbol -> symbol % geometry.n()).toArray();
    int[][] matrix = Solver.solve(code, geometry.symbolsOf(sources), geometry.symbolsOf(blocks));
    int symbols = Arrays.stream(wanted).reduce(geometry.n() - 1, Math::max) + 1;
    List<Step> steps = List.of(new Step(sources, wanted, matrix));
    return new Program(geometry.field(), geometry.r(), symbols, symbols + 1, steps);
  }

  /** Has this JVM's kernel build the tables. Keep the result: running it is the cheap part. */
  public CompiledProgram compile() {
    return new CompiledProgram(this, Kernels.get());
  }

  /** How many times a run multiplies a symbol and adds it to another. */
  public long multiplyXors() {
    return steps.stream().mapToLong(step -> (long) step.inputs.length * step.outputs.length).sum();
  }

  /** About how many vector instructions a run takes, for one vector of each symbol. */
  long cost() {
    return steps.stream().mapToLong(Step::cost).sum();
  }

  /** By symbol, its value after a run on a stripe in which this symbol is 1 and the others 0. */
  public int[] responseTo(int symbol) {
    int[] values = new int[slots];
    values[symbol] = 1;
    for (Step step : steps) {
      for (int i = 0; i < step.inputs.length; i++) {
        int input = values[step.inputs[i]];
        for (int j = 0; input != 0 && j < step.outputs.length; j++) {
          values[step.outputs[j]] ^= field.multiply(step.coefficients[j][i], input);
        }
      }
    }
    return Arrays.copyOf(values, symbols);
  }

  /**
   * Turns an encoding into the update of one data symbol. The result takes one symbol more, the new
   * data, and adds a multiple of the change to each symbol that the encoding makes depend on it.
   */
  public Program updating(int symbol) {
    Builder update = new Builder(field, symbols + 1);
    int change = update.temporary();
    update.xor(change, symbol, symbols);
    int[] response = responseTo(symbol);
    for (int target = 0; target < symbols; target++) {
      if (response[target] != 0) {
        int sum = update.temporary();
        update.add(
            new int[] {target, change}, new int[] {sum}, new int[][] {{1, response[target]}});
        update.xor(target, sum);
      }
    }
    return update.build();
  }

  /** Collects steps in the order that they run. Each slot is written at most once. */
  public static final class Builder {
    private final Field field;
    private final int symbols;
    private final List<Step> steps = new ArrayList<>();
    private int slots;

    public Builder(Field field, int symbols) {
      this.field = field;
      this.symbols = symbols;
      slots = symbols + 1;
    }

    public int zero() {
      return symbols;
    }

    public int temporary() {
      return slots++;
    }

    /**
     * Sets output j to the sum over i of coefficients[j][i] times input i. No output may be an
     * input, and the arrays must not change afterwards.
     */
    public void add(int[] inputs, int[] outputs, int[][] coefficients) {
      steps.add(new Step(inputs, outputs, coefficients));
    }

    void xor(int output, int... terms) {
      // No vector loop outruns the scalar kernel's plain copy, so a warm-up for one would not end.
      int[] inputs = terms.length == 1 ? new int[] {terms[0], zero()} : terms;
      int[] ones = new int[inputs.length];
      Arrays.fill(ones, 1);
      add(inputs, new int[] {output}, new int[][] {ones});
    }

    /** Leaves out every temporary that no symbol comes to depend on. */
    public Program build() {
      BitSet needed = new BitSet();
      needed.set(0, symbols);
      List<Step> kept = new ArrayList<>();
      for (int i = steps.size() - 1; i >= 0; i--) {
        Step step = steps.get(i).keeping(needed::get);
        if (step.outputs.length > 0) {
          kept.add(step);
          Arrays.stream(step.inputs).forEach(needed::set);
        }
      }
      Collections.reverse(kept);
      return new Program(field, 1, symbols, slots, kept);
    }
  }
}
