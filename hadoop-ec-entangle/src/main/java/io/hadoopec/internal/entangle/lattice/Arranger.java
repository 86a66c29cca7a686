package io.hadoopec.internal.entangle.lattice;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses nodes for the files of a group, so that it survives the most nodes, and then the most
 * racks. Where files must share a node or a rack it matters which ones do, so this searches.
 */
public final class Arranger {
  private static final int MAX_KNOWN = 1000;

  /** For each file, the index of its node among those of the racks, end to end. */
  private static final Map<Problem, List<Integer>> KNOWN = new ConcurrentHashMap<>();

  /** All that the best arrangement depends on, so a later check finds none better. */
  private record Problem(FatalLosses fatal, List<Integer> rackSizes) {}

  private final FatalLosses fatal;

  /** The largest first. A group has no use for more racks, or nodes in one, than it has files. */
  private final List<List<Node>> racks;

  /** Of nodes that are equally good it takes the earlier. There must be at least one. */
  public Arranger(FatalLosses fatal, Collection<Node> nodes) {
    this.fatal = fatal;
    racks =
        nodes.stream()
            .collect(groupingBy(Node::rack, LinkedHashMap::new, toList()))
            .values()
            .stream()
            .map(rack -> rack.subList(0, Math.min(rack.size(), fatal.files())))
            .sorted(Comparator.comparingInt(rack -> -rack.size()))
            .limit(fatal.files())
            .toList();
  }

  /** Gives a node to each file that has none, and moves no other. */
  public Arrangement complete(Arrangement given) {
    List<Integer> free = files().filter(file -> given.node(file) == null).toList();
    if (free.size() == fatal.files()) {
      return best();
    }
    Arrangement filled = given;
    for (int file : free) {
      filled = Collections.max(moves(filled, file), Arrangement.ORDER);
    }
    return climb(filled, free);
  }

  /** Likewise, but it also moves files, if that raises the tolerance. */
  public Arrangement improve(Arrangement given) {
    Arrangement completed = complete(given);
    Tolerance goal = best().tolerance();
    if (!completed.tolerance().isBelow(goal)) {
      return completed;
    }
    Arrangement moved = completed;
    while (moved.tolerance().isBelow(goal)) {
      Arrangement better = step(moved, files().toList());
      moved = better.equals(moved) ? best() : better;
    }
    for (int file = 0; file < fatal.files(); file++) {
      Arrangement back = moved.with(file, completed.node(file));
      moved = back.tolerance().isBelow(goal) ? moved : back;
    }
    return moved;
  }

  /** For a group that has no file yet. */
  public Arrangement best() {
    List<Node> all = racks.stream().flatMap(List::stream).toList();
    if (KNOWN.size() > MAX_KNOWN) {
      KNOWN.clear();
    }
    List<Integer> chosen =
        KNOWN.computeIfAbsent(
            new Problem(fatal, racks.stream().map(List::size).toList()),
            unused -> {
              Arrangement found = search();
              return files().map(file -> all.indexOf(requireNonNull(found.node(file)))).toList();
            });
    return new Arrangement(fatal, chosen.stream().map(all::get).toList());
  }

  /** A rack for each lane may be better than more racks, since any whole lane is enough. */
  private Arrangement search() {
    return Stream.of(racks.size(), Math.min(racks.size(), fatal.lanes()))
        .distinct()
        .map(count -> climb(laneByLane(evenly(racks.subList(0, count))), files().toList()))
        .max(Arrangement.ORDER)
        .orElseThrow();
  }

  /** Up to a node for each file, rack by rack, and as many from one rack as from another. */
  private List<Node> evenly(List<List<Node>> some) {
    List<Node> nodes = new ArrayList<>();
    for (int depth = 0; depth < fatal.files(); depth++) {
      for (List<Node> rack : some) {
        if (depth < rack.size() && nodes.size() < fatal.files()) {
          nodes.add(rack.get(depth));
        }
      }
    }
    return some.stream().flatMap(List::stream).filter(nodes::contains).toList();
  }

  /** No two lanes share a node unless they must, which is as safe as a replica for each lane. */
  private Arrangement laneByLane(List<Node> nodes) {
    int ways = fatal.files() / fatal.lanes();
    List<Node> dealt = new ArrayList<>();
    for (int lane = 0; lane < fatal.lanes(); lane++) {
      int from = lane * nodes.size() / fatal.lanes();
      int count = Math.max(1, (lane + 1) * nodes.size() / fatal.lanes() - from);
      for (int way = 0; way < ways; way++) {
        dealt.add(nodes.get(from + way % count));
      }
    }
    return new Arrangement(fatal, dealt);
  }

  private Arrangement climb(Arrangement start, List<Integer> movable) {
    Arrangement at = start;
    for (Arrangement next = step(at, movable); !next.equals(at); next = step(at, movable)) {
      at = next;
    }
    return at;
  }

  /** The best that one move or one swap gives, which is the same object if none gives more. */
  private Arrangement step(Arrangement from, List<Integer> movable) {
    List<Arrangement> near = new ArrayList<>(List.of(from));
    movable.forEach(file -> near.addAll(moves(from, file)));
    List<Node> open = racks.stream().flatMap(List::stream).toList();
    List<Integer> swappable =
        movable.stream().filter(file -> open.contains(requireNonNull(from.node(file)))).toList();
    for (int one : swappable) {
      swappable.stream()
          .filter(other -> other > one)
          .forEach(other -> near.add(from.swapped(one, other)));
    }
    return Collections.max(near, Arrangement.ORDER);
  }

  /** The file on each node that is in use, and on one other of each rack. */
  private List<Arrangement> moves(Arrangement from, int file) {
    List<Node> used = from.nodes();
    return racks.stream()
        .flatMap(
            rack ->
                Stream.concat(
                    rack.stream().filter(node -> !used.contains(node)).limit(1),
                    rack.stream().filter(used::contains)))
        .map(node -> from.with(file, node))
        .toList();
  }

  private Stream<Integer> files() {
    return IntStream.range(0, fatal.files()).boxed();
  }
}
