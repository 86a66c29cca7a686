package io.hadoopec.internal.inspect;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Collects findings, joining ranges that touch. Past a limit for each kind it only counts. */
public final class Findings {
  private static final int MAX_OF_A_KIND = 1000;

  private final Map<Finding.Kind, List<Finding>> byKind = new EnumMap<>(Finding.Kind.class);
  private long omitted;
  private @Nullable Integer margin;

  public void add(Finding finding) {
    List<Finding> list = byKind.computeIfAbsent(finding.kind(), unused -> new ArrayList<>());
    for (int i = list.size() - 1; i >= 0; i--) {
      Finding joined = list.get(i).joined(finding);
      if (joined != null) {
        list.set(i, joined);
        return;
      }
    }
    if (list.size() < MAX_OF_A_KIND) {
      list.add(finding);
    } else {
      omitted++;
    }
  }

  public void addAll(Findings other) {
    addAll(other, kind -> true);
  }

  public void addAll(Findings other, Predicate<Finding.Kind> kinds) {
    other.list().stream().filter(finding -> kinds.test(finding.kind())).forEach(this::add);
    omitted += other.omitted;
    other.margin().ifPresent(this::noteMargin);
  }

  public boolean has(Finding.Kind kind) {
    return byKind.containsKey(kind);
  }

  public boolean hasDamage() {
    return byKind.keySet().stream().anyMatch(kind -> kind != Finding.Kind.MAINTENANCE);
  }

  public List<Finding> list() {
    return byKind.values().stream().flatMap(List::stream).toList();
  }

  /** How many more there were. */
  public long omitted() {
    return omitted;
  }

  /** Keeps the lowest. */
  public void noteMargin(int blocks) {
    margin = margin == null ? blocks : Math.min(margin, blocks);
  }

  /**
   * How many more blocks the weakest group could lose in the end, or -1. Empty if it is not known.
   */
  public OptionalInt margin() {
    return margin == null ? OptionalInt.empty() : OptionalInt.of(margin);
  }
}
