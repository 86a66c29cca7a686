package io.hadoopec.internal.verify;

import static io.hadoopec.internal.coding.CellLayout.UNIT;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.recovery.Columns;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Answer;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.Replica;
import java.io.InterruptedIOException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the columns of a window that may be damaged, from its blocks' fingerprints. It only clears
 * columns: what is wrong with the others is for a {@link Verifier} to say, once they have been
 * read.
 */
public final class Screen {
  private static final SecureRandom SEEDS = new SecureRandom();

  /** Rows of fewer bytes than this are read, since their fingerprints are not worth the calls. */
  private static final int SHORT_ROW_BYTES = 8 << 10;

  private final Asker asker;
  private final Window window;
  private final BlockGroup group;
  private final @Nullable Sealed sealed;
  private final LongConsumer onBytes;

  /** The blocks that the window holds whole already, or that end before it. */
  private final BitSet inHand = new BitSet();

  private final List<Replica> others;
  private final BitSet silent = new BitSet();
  private final BitSet bad = new BitSet();
  private int spareNeeded;
  private boolean hasDisagreed;

  /** {@code onBytes} hears of what each node is about to read, and may hold it back. */
  public Screen(Asker asker, Window window, @Nullable Sealed sealed, LongConsumer onBytes) {
    this.asker = asker;
    this.window = window;
    group = window.group();
    this.sealed = sealed;
    this.onBytes = onBytes;
    for (int block = 0; block < group.n(); block++) {
      inHand.set(block, window.strip(block).where(Strip.State::isUnknown).isEmpty());
    }
    others =
        group.replicas().stream().filter(replica -> !inHand.get(group.indexOf(replica))).toList();
  }

  /** For a window of which nothing has been read. All of it, unless fingerprints pay. */
  public BitSet suspects() throws InterruptedIOException {
    if (isShort(window.allUnits()) || !asker.pays(others)) {
      return window.allUnits();
    }
    BitSet suspects = narrow(new BitSet());
    // Reading names the fault of a silent replica, and uses the zeros past a short one's end.
    BitSet more = new BitSet();
    for (int block : silent.stream().toArray()) {
      more.set(0);
      if (window.strip(block).stored() < window.strip(0).stored()) {
        more.set(window.strip(block).stored() / UNIT, CellLayout.units(window.strip(0).stored()));
      }
    }
    suspects.or(columnsOf(more));
    return suspects;
  }

  /**
   * For a window with rebuilt blocks: the columns of these units, and those in which the blocks in
   * hand disagree with the survivors that offer the service.
   */
  public BitSet suspectsBesides(BitSet damaged) throws InterruptedIOException {
    spareNeeded = 1;
    long witnesses = asker.served(others).stream().map(group::indexOf).distinct().count();
    return witnesses == 0 || inHand.cardinality() + witnesses <= group.k()
        ? columnsOf(damaged)
        : narrow(damaged);
  }

  /** A fresh one, so that no error escapes twice. */
  public static long seed() {
    return SEEDS.nextLong();
  }

  /**
   * Whether a rebuilt block of a bytewise code agrees with the fingerprints that came with the
   * answers of the others, with at least one to spare.
   */
  public static boolean proves(
      Window window, int rebuilt, long seed, Map<Replica, Answer> answers) {
    Fingerprint print = Query.print(seed, window.units() * UNIT);
    Fingerprints prints = new Fingerprints(window.group(), print);
    answers.forEach(
        (replica, answer) -> prints.add(window.group().indexOf(replica), answer.print()));
    for (int block = 0; block < window.group().n(); block++) {
      if (block == rebuilt) {
        prints.add(block, print.apply(window.strip(block).bytes()));
      } else if (window.strip(block).stored() == 0) {
        prints.add(block, new byte[print.outputBytes()]);
      }
    }
    return prints.spare() > 0 && prints.agree(null);
  }

  /** Whether it has seen bytes that are wrong under good checksums. */
  public boolean hasDisagreed() {
    return hasDisagreed;
  }

  /** All units of the columns that these lie in. */
  public BitSet columnsOf(BitSet units) {
    return units.isEmpty()
        ? new BitSet()
        : unitsOf(
            columns().stream()
                .filter(column -> IntStream.of(column).anyMatch(units::get))
                .toList());
  }

  private BitSet narrow(BitSet damaged) throws InterruptedIOException {
    BitSet suspects = columnsOf(damaged);
    BitSet rest = window.allUnits();
    rest.andNot(suspects);
    boolean isClear = clears(rest);
    if (!bad.isEmpty()) {
      suspects.or(columnsOf(bad));
      rest.andNot(suspects);
      isClear = clears(rest);
    }
    if (!isClear) {
      suspects.or(halve(rest));
    }
    return suspects;
  }

  /** Goes on for as long as just one half is to blame. */
  private BitSet halve(BitSet units) throws InterruptedIOException {
    List<int[]> columns = columns().stream().filter(column -> units.get(column[0])).toList();
    BitSet left = unitsOf(columns.subList(0, columns.size() / 2));
    BitSet right = unitsOf(columns.subList(columns.size() / 2, columns.size()));
    if (isShort(left) || isShort(right)) {
      return units;
    }
    boolean isLeftClear = clears(left);
    return isLeftClear == clears(right) ? units : halve(isLeftClear ? right : left);
  }

  private List<int[]> columns() {
    return sealed == null
        ? Columns.each(window)
        : IntStream.range(0, sealed.band().columns()).mapToObj(sealed.band()::units).toList();
  }

  private static BitSet unitsOf(List<int[]> columns) {
    BitSet units = new BitSet();
    columns.forEach(column -> IntStream.of(column).forEach(units::set));
    return units;
  }

  private boolean isShort(BitSet units) {
    int stored = CellLayout.units(window.strip(0).stored());
    int rows =
        sealed == null
            ? Codecs.layout(group.policy()).rows() + 1
            : (stored - 1) / sealed.band().columns() + 1;
    return units.get(0, stored).cardinality() * UNIT <= rows * SHORT_ROW_BYTES;
  }

  /** Whether these columns pass their checksums, and agree with each other and with the seal. */
  private boolean clears(BitSet units) throws InterruptedIOException {
    Fingerprint print = fingerprint();
    if (isShort(units) || !Query.allows(print)) {
      return false;
    }
    BitSet skipped = window.allUnits();
    skipped.andNot(units);
    Fingerprints prints = new Fingerprints(group, print);
    inHand.stream().forEach(block -> prints.add(block, print.apply(masked(block, skipped))));
    boolean passesChecksums = true;
    for (Map.Entry<Replica, Answer> answer :
        ask(new Query(window.from(), skipped, print)).entrySet()) {
      bad.or(answer.getValue().bad());
      passesChecksums &= answer.getValue().bad().isEmpty();
      prints.add(group.indexOf(answer.getKey()), answer.getValue().bytes());
    }
    if (!passesChecksums || prints.spare() < spareNeeded) {
      return false;
    }
    boolean agree = prints.agree(sealed == null ? null : sealed.within(units));
    hasDisagreed |= !agree;
    return agree;
  }

  private Fingerprint fingerprint() {
    int bytes = window.units() * UNIT;
    CellLayout layout =
        sealed == null ? Codecs.layout(group.policy()) : new CellLayout(sealed.band().code().r());
    return sealed == null && layout.hasRows()
        ? new Fingerprint(
            SEEDS.nextLong(), layout, group.policy().getCellSize(), window.strip(0).stored())
        : new Fingerprint(SEEDS.nextLong(), layout, bytes, bytes);
  }

  private byte[] masked(int block, BitSet skipped) {
    Strip strip = window.strip(block);
    byte[] bytes = new byte[window.units() * UNIT];
    if (strip.stored() > 0) {
      System.arraycopy(strip.bytes(), 0, bytes, 0, strip.stored());
      skipped.stream()
          .forEach(unit -> Arrays.fill(bytes, unit * UNIT, (unit + 1) * UNIT, (byte) 0));
    }
    return bytes;
  }

  /**
   * A replica that has lost its checksums counts as silent, once it has named what it cannot read.
   */
  private Map<Replica, Answer> ask(Query query) throws InterruptedIOException {
    for (Replica replica : others) {
      long length = replica.block().getNumBytes();
      onBytes.accept(
          Math.min(length - window.from(), (long) query.units(length).cardinality() * UNIT));
    }
    Map<Replica, Answer> answers = asker.ask(others, replica -> query);
    if (answers.values().stream().anyMatch(Answer::hasChecksums)) {
      answers
          .values()
          .removeIf(
              answer ->
                  answer.bad().isEmpty() && answer.checksum() != null && !answer.hasChecksums());
    }
    others.stream()
        .filter(replica -> !answers.containsKey(replica))
        .map(group::indexOf)
        .forEach(silent::set);
    group.unlisted().stream().filter(block -> !inHand.get(block)).forEach(silent::set);
    return answers;
  }
}
