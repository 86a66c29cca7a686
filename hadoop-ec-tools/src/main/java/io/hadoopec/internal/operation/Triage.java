package io.hadoopec.internal.operation;

import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Finding.Kind;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.inspect.Nodes;
import io.hadoopec.internal.operation.Result.State;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How urgent a file is, and what a person should do about it. The worst sorts first.
 *
 * @param margin how many more blocks its weakest group can lose, or -1. Null if it is not known.
 * @param nextStep empty if there is none
 */
public record Triage(Severity severity, @Nullable Integer margin, String nextStep)
    implements Comparable<Triage> {
  /** The worst first. The names are part of the JSON output. */
  public enum Severity {
    /** Some bytes cannot be read, and no stopped node has them. */
    LOST,
    /** Some bytes cannot be read until nodes are back. */
    UNREACHABLE,
    /** It reads, but would not after the loss of one more block. */
    CRITICAL,
    /** It could not be checked. */
    UNKNOWN,
    DEGRADED,
    OK
  }

  private static final Comparator<Triage> ORDER =
      Comparator.comparing(Triage::severity)
          .thenComparing(Triage::margin, Comparator.nullsLast(Comparator.naturalOrder()));

  public static Triage of(Result result) {
    Findings findings = result.findings();
    Integer margin = findings.margin().isPresent() ? findings.margin().getAsInt() : null;
    if (!result.state().isTrouble()) {
      return new Triage(Severity.OK, margin, "");
    } else if (result.state() == State.FAILED) {
      return new Triage(
          Severity.UNKNOWN, null, "Remove the cause, and run: " + repair(result.path()));
    }
    List<Finding> losses =
        findings.list().stream().filter(found -> found.kind() == Kind.LOST).toList();
    if (findings.has(Kind.INCONSISTENT)
        || losses.stream().anyMatch(loss -> loss.awaited().isEmpty())) {
      return new Triage(
          Severity.LOST,
          -1,
          "Restore it from another copy, and until then wipe no disk that held it. To see the bytes that are gone, run: "
              + command("scrub", result.path()));
    } else if (!losses.isEmpty()) {
      return unreachable(
          losses.stream().flatMap(loss -> loss.awaited().stream()).distinct().toList(),
          result.path());
    }
    String first =
        findings.has(Kind.NOT_HEALED)
            ? "Remove what kept it from being healed, and run: "
            : "Run: ";
    return readable(margin, first + repair(result.path()));
  }

  /**
   * From what the NameNode knows, which cannot tell lost bytes from those that a seal still gives.
   */
  public static Triage of(String path, int m, Protection protection) {
    int margin = protection.spareBlocks();
    if (margin < 0) {
      return protection.awaited().isEmpty()
          ? new Triage(Severity.LOST, -1, "Some of it may still be saved. Run: " + repair(path))
          : unreachable(protection.awaited(), path);
    } else if (margin < m) {
      return readable(margin, "HDFS rebuilds it. If it does not, run: " + repair(path));
    }
    return protection.lostSealBytes() > 0
        ? new Triage(
            Severity.DEGRADED, margin, "The guard seals it again, or run: " + command("seal", path))
        : new Triage(Severity.OK, margin, "");
  }

  private static Triage unreachable(List<String> nodes, String path) {
    return new Triage(
        Severity.UNREACHABLE, -1, "Bring back " + Nodes.list(nodes) + ", and run: " + repair(path));
  }

  private static Triage readable(@Nullable Integer margin, String nextStep) {
    return new Triage(
        margin != null && margin == 0 ? Severity.CRITICAL : Severity.DEGRADED, margin, nextStep);
  }

  private static String repair(String path) {
    return command("scrub --repair", path);
  }

  /** A line that Bash reads back as this path, whatever is in it. */
  public static String command(String words, String path) {
    return "hadoop-ec " + words + " " + Bash.quote(path);
  }

  @Override
  public int compareTo(Triage other) {
    return ORDER.compare(this, other);
  }
}
