package io.hadoopec.cli;

import io.hadoopec.Codec;
import io.hadoopec.internal.array.ArrayCode;
import io.hadoopec.internal.array.ArrayRowCodec;
import io.hadoopec.internal.array.Comparison;
import io.hadoopec.internal.array.Order;
import io.hadoopec.internal.code.Geometry;
import io.hadoopec.internal.codec.AbstractCodec;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.coding.StripeCode;
import io.hadoopec.internal.entry.RegisteredCodec;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.field.Field;
import io.hadoopec.internal.projection.Scheme;
import io.hadoopec.internal.projection.Schemes;
import io.hadoopec.internal.search.ReadPlanner;
import io.hadoopec.internal.search.Reads;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "plan",
    description = "Show what a rebuild or a degraded read has to read, or compare the codes.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class PlanCommand implements Callable<Integer> {
  private static final long STEPS_PER_UNIT = 1_000_000;
  private static final int MAX_EFFORT = 100_000;
  private static final int COMPARED_LENGTHS = 20;

  /** CODEC-k-m-cell. The cell size does not change a plan. */
  private static final Pattern POLICY =
      Pattern.compile("([a-z][a-z0-9-]*?)-([0-9]{1,2})-([0-9]{1,2})(?:-[0-9]+k)?");

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "CODE",
      description =
          "evenodd, rdp, blaum-roth, liberation, liber8tion, star, gen-rdp, cauchy-rs,"
              + " rotated-rs or less, with or without -rows. Or a policy's name. Or all, to compare the codes.")
  private String name;

  @Option(names = "-k", description = "Data blocks. Default: 6.")
  private int k = 6;

  @Option(names = "-m", description = "Parity blocks. Default: the most that the code has.")
  private @Nullable Integer m;

  @Option(names = "-r", description = "Rows. Default: as in the code's row codec.")
  private @Nullable Integer r;

  @Option(names = "-w", description = "Bits in a word of rotated-rs: 4, 8 or 16. Default: 8.")
  private @Nullable Integer w;

  @Option(
      names = "--lost",
      split = ",",
      paramLabel = "BLOCK",
      defaultValue = "0",
      description = "The lost blocks, counted from 0 with the parity last. Default: 0.")
  private List<Integer> lostBlocks;

  @Option(
      names = "--read",
      paramLabel = "COUNT",
      description =
          "Plan a read of this many data symbols, not a rebuild. For all, the longest read to"
              + " compare. Default there: 20.")
  private @Nullable Integer count;

  @Option(names = "--from", paramLabel = "SYMBOL", description = "Where it starts. Default: 0.")
  private int first;

  @Option(
      names = "--order",
      description =
          "How a file's symbols lie: paper (row by row, the default) or hdfs (block by block).")
  private Order order = Order.PAPER;

  @Option(
      names = "--effort",
      paramLabel = "N",
      description = "Millions of steps for a search, up to 100000. Default: 100. A cluster uses 4.")
  private int effort = 100;

  @Option(names = "--json", description = "Print JSON.")
  private boolean isJson;

  @Mixin private ChartOption chart;

  @Override
  public Integer call() throws IOException {
    try {
      if (effort < 1 || effort > MAX_EFFORT) {
        throw new IllegalArgumentException("--effort must be 1 to " + MAX_EFFORT + ".");
      }
      String lower = name.strip().toLowerCase(Locale.ROOT);
      Matcher policy = POLICY.matcher(lower);
      if (lower.equals("all")) {
        compare();
      } else if (policy.matches()) {
        plan(policy.group(1), Integer.parseInt(policy.group(2)), Integer.parseInt(policy.group(3)));
      } else {
        plan(lower.replaceFirst("-rows$", ""));
      }
    } catch (IllegalArgumentException e) {
      throw new ParameterException(
          spec.commandLine(), Text.printable(String.valueOf(e.getMessage())), e);
    }
    return HadoopEc.WELL;
  }

  private void compare() throws IOException {
    refuse("needs one code, not all", "-r", "-w", "--lost", "--from");
    int parities = Objects.requireNonNullElse(m, 3);
    if (!ArrayCode.ROTATED_RS.shapes().allows(k, parities)) {
      throw new IllegalArgumentException("The codes need k >= 1, m = 2 or 3, and k + m <= 16.");
    }
    chart.check();
    int lengths = Objects.requireNonNullElse(count, COMPARED_LENGTHS);
    Comparison comparison =
        Interrupts.inParallel(
            () -> Comparison.of(k, parities, order, lengths, effort * STEPS_PER_UNIT));
    ComparisonReport report = new ComparisonReport(comparison);
    spec.commandLine().getOut().println(isJson ? report.json().toString() : report.text());
    chart.write(() -> ComparisonChart.svg(comparison));
  }

  private void plan(String codec, int data, int parities) throws IOException {
    refuse("goes with a code, not with a policy", "-k", "-m", "-r", "-w", "--chart");
    Coding coding =
        ((AbstractCodec) RegisteredCodec.behind(Codec.named(codec))).coding(data, parities);
    if (coding.rows().isPresent()) {
      plan(codec.replaceFirst("-rows$", ""), coding.rows().get().planner());
      return;
    }
    // HDFS reads any other policy by whole blocks, and any k of them will do.
    Geometry geometry = new Geometry(data, parities, 1, Field.GF256);
    BitSet lost = lost(geometry);
    BitSet wanted = wanted(geometry, lost);
    int[] costs =
        IntStream.range(0, geometry.n()).map(i -> lost.get(i) ? StripeCode.LOST : 1).toArray();
    BitSet reads = coding.tail().reads(wanted, costs);
    Scheme scheme =
        count == null && lost.cardinality() == 1
            ? Schemes.of(coding.tail(), lost.nextSetBit(0)).join().orElse(null)
            : null;
    print(
        new PlanReport(
            codec,
            false,
            geometry,
            wanted,
            lost,
            new Reads(reads, true),
            reads.cardinality(),
            scheme));
  }

  private BitSet wanted(Geometry geometry, BitSet lost) {
    if (count == null) {
      refuse("goes with --read", "--from", "--order");
      return lost;
    }
    return order.symbols(geometry, first, count);
  }

  private void print(PlanReport report) {
    spec.commandLine().getOut().println(isJson ? report.json().toString() : report.text());
  }

  /** The codes of the paper's table take any r and w. Other row codecs have their own. */
  private void plan(String label) throws IOException {
    refuse("goes with all, not with one code", "--chart");
    AbstractCodec codec = Codecs.find(label + "-rows").orElse(null);
    if (codec != null && r == null && w == null) {
      int parities = Objects.requireNonNullElse(m, codec.shapes().maxM());
      codec.shapes().check(label, k, parities);
      plan(label, codec.coding(k, parities).rows().orElseThrow().planner());
      return;
    } else if (codec != null && !(codec instanceof ArrayRowCodec)) {
      refuse("does not go with " + label + ", whose rows follow from k and m", "-r", "-w");
    }
    ArrayCode family = ArrayCode.named(label);
    int parities = Objects.requireNonNullElse(m, family.shapes().maxM());
    int rows = Objects.requireNonNullElse(r, family.usualRows(k, parities));
    plan(
        label,
        family.planner(
            family.code(k, parities, rows, Objects.requireNonNullElse(w, family.usualWidth()))));
  }

  private void plan(String label, ReadPlanner planner) throws IOException {
    Geometry geometry = planner.code().geometry();
    BitSet lost = lost(geometry);
    BitSet wanted = wanted(geometry, lost);
    Reads reads = planner.search(wanted, lost, new BitSet(), effort * STEPS_PER_UNIT);
    int plain = planner.plain(wanted, lost, new BitSet()).count();
    print(new PlanReport(label, true, geometry, wanted, lost, reads, plain, null));
  }

  private BitSet lost(Geometry geometry) {
    BitSet lost = new BitSet();
    for (int block : lostBlocks) {
      if (block < 0 || block >= geometry.n()) {
        throw new IllegalArgumentException(
            "There is no block " + block + ". They are 0 to " + (geometry.n() - 1) + ".");
      }
      lost.or(geometry.block(block));
    }
    if (lost.cardinality() > geometry.m() * geometry.r()) {
      throw new IllegalArgumentException(
          "The code survives the loss of at most " + geometry.m() + " blocks.");
    }
    return lost;
  }

  private void refuse(String reason, String... options) {
    for (String option : options) {
      if (spec.commandLine().getParseResult().hasMatchedOption(option)) {
        throw new IllegalArgumentException(option + " " + reason + ".");
      }
    }
  }
}
