package io.hadoopec.internal.plan;

import io.hadoopec.internal.field.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;

/**
 * Linear steps over numbered slots: first the caller's symbols, then one that is always zero, then
 * temporaries. It is arithmetic alone, which a {@link PreparedSchedule} runs on bytes. Immutable.
 */
public final class Schedule {
  final Field field;
  final int symbols;
  final int slots;
  final List<Step> steps;

  private Schedule(Field field, int symbols, int slots, List<Step> steps) {
    this.field = field;
    this.symbols = symbols;
    this.slots = slots;
    this.steps = steps;
  }

  /** How many times a run multiplies a symbol and adds it to another. */
  public long multiplyXors() {
    return steps.stream().mapToLong(step -> (long) step.inputs.length * step.outputs.length).sum();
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
  public Schedule updating(int symbol) {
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
    public Schedule build() {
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
      return new Schedule(field, symbols, slots, kept);
    }
  }
}
