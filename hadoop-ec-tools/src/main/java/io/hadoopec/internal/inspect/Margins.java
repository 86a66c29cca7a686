package io.hadoopec.internal.inspect;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.inspect.Finding.Kind;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out from an inspection's findings how near a group is to loss. */
final class Margins {
  private final BlockGroup group;
  private final Findings findings;
  private final ReplicaDirectory directory;
  private @Nullable List<String> deadNodes;

  Margins(BlockGroup group, Findings findings, ReplicaDirectory directory) {
    this.group = group;
    this.findings = findings;
    this.directory = directory;
  }

  /** How many more blocks its parity covers. A group that needs its seal already has 0. */
  int spareBlocks() {
    return Math.max(0, group.m() - deepest(0, Long.MAX_VALUE, Set.of()));
  }

  /** The nodes whose return would make all of a window readable. None if that is not enough. */
  List<String> awaited(Window window, Map<Integer, Absence> away) throws IOException {
    Set<String> nodes = new TreeSet<>();
    Set<Integer> returning = new HashSet<>(away.keySet());
    away.values().stream()
        .flatMap(absence -> Stream.ofNullable(absence.node()))
        .forEach(node -> nodes.add(node.getXferAddr()));
    for (Strip.Fault fault : window.faults()) {
      if (Fetcher.isOutOfReach(fault)) {
        returning.add(group.indexOf(fault.replica()));
        nodes.add(fault.replica().node().getXferAddr());
      }
    }
    long end = window.from() + (long) window.units() * CellLayout.UNIT;
    int tooMany = deepest(window.from(), end, returning) - group.m();
    if (tooMany > 0) {
      // The NameNode forgets which blocks a dead node had. Each can have had one.
      long unlisted = group.unlisted().stream().filter(block -> !away.containsKey(block)).count();
      if (unlisted < tooMany || deadNodes().size() < tooMany) {
        return List.of();
      }
      nodes.addAll(deadNodes());
    }
    return List.copyOf(nodes);
  }

  private List<String> deadNodes() throws IOException {
    if (deadNodes == null) {
      deadNodes = directory.deadNodes();
    }
    return deadNodes;
  }

  /**
   * The most blocks that are bad at one place in this range. The rows of a cell count as one place.
   */
  private int deepest(long from, long to, Set<Integer> besides) {
    long grain = Codecs.layout(group.policy()).hasRows() ? group.policy().getCellSize() : 1;
    List<Finding> bad =
        findings.list().stream()
            .filter(found -> found.block() != null && !besides.contains(found.block()))
            .filter(found -> found.kind() != Kind.MAINTENANCE && found.kind() != Kind.REPORTED_BAD)
            .filter(found -> found.from() < to && found.to() > from)
            .toList();
    if (findings.omitted() > 0) {
      return (int) bad.stream().map(Finding::block).distinct().count();
    }
    int deepest = 0;
    for (Finding first : bad) {
      long at = first.from() / grain;
      Stream<Finding> there =
          bad.stream()
              .filter(found -> found.from() / grain <= at && at <= (found.to() - 1) / grain);
      deepest = Math.max(deepest, (int) there.map(Finding::block).distinct().count());
    }
    return deepest;
  }
}
