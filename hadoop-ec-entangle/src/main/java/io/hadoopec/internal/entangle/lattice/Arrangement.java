package io.hadoopec.internal.entangle.lattice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The node of each file of a group, and what losses that survives. Immutable. */
public final class Arrangement {
  /** The better one is the greater. All after the tolerances only lead a search towards them. */
  static final Comparator<Arrangement> ORDER =
      Comparator.<Arrangement>comparingInt(one -> one.byNode.least())
          .thenComparingInt(one -> one.byRack.least())
          .thenComparingInt(one -> -one.byNode.ways())
          .thenComparingInt(one -> -one.byNode.pairs())
          .thenComparingInt(one -> -one.byRack.ways())
          .thenComparingInt(one -> -one.byRack.pairs());

  /**
   * @param least the fewest places whose loss is fatal
   * @param ways how many of the fatal sets lie in just so many
   * @param pairs how many pairs of files share a place
   */
  private record Exposure(int least, int ways, int pairs) {}

  private final FatalLosses fatal;
  private final List<@Nullable Node> nodes;
  private final Exposure byNode;
  private final Exposure byRack;

  /** A file that is lost, or not written yet, has null. */
  public Arrangement(FatalLosses fatal, List<@Nullable Node> nodes) {
    this.fatal = fatal;
    this.nodes = new ArrayList<>(nodes);
    byNode = exposure(Node::address);
    byRack = exposure(Node::rack);
  }

  public static Arrangement empty(FatalLosses fatal) {
    return new Arrangement(fatal, Arrays.asList(new Node[fatal.files()]));
  }

  private Exposure exposure(Function<Node, String> placeOf) {
    List<String> places = new ArrayList<>();
    int[] bits = new int[nodes.size()];
    int pairs = 0;
    for (int file = 0; file < bits.length; file++) {
      Node node = nodes.get(file);
      if (node != null) {
        String place = placeOf.apply(node);
        pairs += Collections.frequency(places, place);
        places.add(place);
        bits[file] = 1 << places.indexOf(place);
      }
    }
    int[] ways = new int[bits.length + 1];
    for (int loss : fatal.least()) {
      int hit = 0;
      for (int rest = loss; rest != 0; rest &= rest - 1) {
        hit |= bits[Integer.numberOfTrailingZeros(rest)];
      }
      ways[Integer.bitCount(hit)]++;
    }
    int least = 0;
    while (ways[least] == 0) {
      least++;
    }
    return new Exposure(least, ways[least], pairs);
  }

  public Tolerance tolerance() {
    return new Tolerance(Math.max(0, byNode.least() - 1), Math.max(0, byRack.least() - 1));
  }

  public FatalLosses fatal() {
    return fatal;
  }

  public @Nullable Node node(int file) {
    return nodes.get(file);
  }

  /** Those that have a file, each once. */
  public List<Node> nodes() {
    return nodes.stream().filter(Objects::nonNull).distinct().toList();
  }

  /** Whether every file has a node. */
  public boolean isWhole() {
    return !nodes.contains(null);
  }

  public Arrangement with(int file, @Nullable Node node) {
    List<@Nullable Node> changed = new ArrayList<>(nodes);
    changed.set(file, node);
    return new Arrangement(fatal, changed);
  }

  Arrangement swapped(int one, int other) {
    List<@Nullable Node> changed = new ArrayList<>(nodes);
    Collections.swap(changed, one, other);
    return new Arrangement(fatal, changed);
  }
}
