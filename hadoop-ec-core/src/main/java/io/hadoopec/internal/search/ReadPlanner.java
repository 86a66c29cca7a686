package io.hadoopec.internal.search;

import io.hadoopec.internal.code.Code;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.code.UndecodableException;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.program.Cache;
import java.util.BitSet;
import java.util.List;

/**
 * Chooses the symbols to read, so that the wanted ones become known. In an XOR code it chooses
 * among all sums of equations, and in other codes among the code's own. The same question always
 * gets the same answer, which is never worse than {@link #plain}. Safe for concurrent calls.
 *
 * <p>An answer has the wanted symbols that are neither lost nor in hand, and no symbol that is.
 */
public final class ReadPlanner {
  /** The effort that a rebuild waits for: a few milliseconds. */
  public static final long QUICK = 4_000_000;

  /** A read's plan may serve only once. More effort saves the ready-made policies under 1%. */
  private static final long FOR_A_READ = QUICK / 16;

  /** A walk gains little after this many steps. */
  private static final long MAX_WALK = 32_000_000;

  /** The most longs of equations to list. The search takes up to r/2 times as much memory. */
  private static final long MAX_LISTED = 1 << 20;

  private final Code code;
  private final Geometry geometry;
  private final List<BitSet> rebuilds;

  private record Asked(ReadPlanner planner, Question question) {}

  /** In a normal form: nothing that is in hand is wanted or lost. */
  private record Question(BitSet wanted, BitSet lost, BitSet inHand) {
    static Question of(BitSet wanted, BitSet lost, BitSet inHand) {
      return new Question(minus(wanted, inHand), minus(lost, inHand), (BitSet) inHand.clone());
    }

    BitSet readAnyway() {
      return minus(wanted, lost);
    }

    BitSet targets() {
      return minus(wanted, readAnyway());
    }

    BitSet free() {
      return plus(readAnyway(), inHand);
    }
  }

  /**
   * Creates a planner.
   *
   * @param rebuilds by block, the fewest symbols that rebuild it when nothing else is lost. Empty
   *     if they were not found ahead of time.
   */
  public ReadPlanner(Code code, List<BitSet> rebuilds) {
    this.code = code;
    this.rebuilds = List.copyOf(rebuilds);
    geometry = code.geometry();
    if (isXor() && geometry.m() * geometry.r() >= Long.SIZE) {
      throw new IllegalArgumentException("The search takes an XOR code of at most 63 equations");
    }
  }

  public Code code() {
    return code;
  }

  /** Without a search: the lowest-numbered symbols that do, which for one data block means P. */
  public Reads plain(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    Question question = Question.of(wanted, lost, inHand);
    return new Reads(plus(problem(question, question.lost()).best(), question.readAnyway()), false);
  }

  /**
   * What {@link #search} finds with an effort of up to {@link #QUICK}. The last answers are kept.
   */
  public Reads quick(BitSet wanted, BitSet lost, BitSet inHand) throws UndecodableException {
    Question question = Question.of(wanted, lost, inHand);
    boolean isRebuild =
        question.readAnyway().isEmpty() && question.wanted().cardinality() % geometry.r() == 0;
    return Cache.SHARED.get(
        new Asked(this, question), () -> search(question, isRebuild ? QUICK : FOR_A_READ));
  }

  /** The best plan found within this many steps. A step takes about a nanosecond. */
  public Reads search(BitSet wanted, BitSet lost, BitSet inHand, long effort)
      throws UndecodableException {
    return search(Question.of(wanted, lost, inHand), effort);
  }

  private Reads search(Question question, long effort) throws UndecodableException {
    Problem problem = problem(question, question.lost());
    boolean isFewest =
        problem.cost() == 0
            || problem.spare.isEmpty()
            || offerRebuild(question, problem)
            || improve(problem, effort);
    return new Reads(plus(within(question, problem.best()), question.readAnyway()), isFewest);
  }

  /**
   * Offers a block's stored rebuild, if the targets are all in that block.
   *
   * @return whether that was the very question
   */
  private boolean offerRebuild(Question question, Problem problem) throws UndecodableException {
    BitSet targets = question.targets();
    int block = targets.nextSetBit(0) / geometry.r();
    if (rebuilds.isEmpty()
        || !minus(targets, geometry.block(block)).isEmpty()
        || rebuilds.get(block).intersects(question.lost())) {
      return false;
    }
    problem.offerSymbols(within(question, rebuilds.get(block)));
    return targets.equals(geometry.block(block)) && question.free().isEmpty();
  }

  /** Returns whether the search ran to its end. */
  private boolean improve(Problem problem, long effort) {
    if (!isXor()) {
      problem.allow(effort);
      EquationSearch.amongOwn(problem);
      return problem.hasEffort();
    }
    // Most searches are over at once. The others go faster with a good plan to beat.
    if (exhaust(problem, effort / 16)) {
      return true;
    }
    RandomWalk.run(problem, Math.min(effort / 2, MAX_WALK));
    return exhaust(problem, effort / 2 - effort / 16);
  }

  private static boolean exhaust(Problem problem, long effort) {
    problem.allow(effort);
    boolean hasFewSpares = problem.spare.size() < 2 * problem.decoding.size();
    if (hasFewSpares || EquationSearch.size(problem) > Math.min(effort, MAX_LISTED)) {
      SkipSearch.run(problem);
    } else {
      EquationSearch.amongAll(problem);
    }
    return problem.hasEffort();
  }

  /** Has the solver confirm that these symbols are enough, and returns those that it uses. */
  private BitSet within(Question question, BitSet symbols) throws UndecodableException {
    BitSet others = plus(symbols, question.free());
    others.flip(0, geometry.symbols());
    return problem(question, plus(others, question.lost())).best();
  }

  private Problem problem(Question question, BitSet lost) throws UndecodableException {
    return new Problem(code, question.targets(), lost, question.free());
  }

  private boolean isXor() {
    return geometry.field().equals(Field.GF2);
  }

  private static BitSet plus(BitSet left, BitSet right) {
    BitSet result = (BitSet) left.clone();
    result.or(right);
    return result;
  }

  private static BitSet minus(BitSet left, BitSet right) {
    BitSet result = (BitSet) left.clone();
    result.andNot(right);
    return result;
  }
}
