package io.hadoopec.internal.entangle.lattice;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Finds the stored blocks whose XOR is a missing one. It asks for the nearest blocks first, and
 * goes outwards only through blocks that are missing too. It rebuilds all that {@link Rounds} does.
 */
public final class Search {
  /** What is stored. A block that was once absent is taken to stay so. */
  public interface Stock {
    boolean has(Block block) throws IOException;

    /** False for a class of strands that is not worth asking for. */
    boolean uses(int lane);
  }

  /**
   * How to rebuild a block.
   *
   * @param sources the stored blocks whose XOR it is
   * @param through the missing data blocks that it follows from, each after those that it needs
   */
  public record Route(Set<Block> sources, List<Block> through) {}

  private final Section section;
  private final Stock stock;
  private final Set<Block> hopeless = new HashSet<>();

  public Search(Section section, Stock stock) {
    this.section = section;
    this.stock = stock;
  }

  /** Empty if the block is past repair. */
  public Optional<Route> route(Block missing) throws IOException {
    return hopeless.contains(missing) ? Optional.empty() : new Attempt().run(missing);
  }

  /** One way to rebuild a block, and how many of its inputs are still unknown. */
  private static final class Way {
    private final Block block;
    private final List<Block> inputs;
    private int unknown;

    Way(Block block, List<Block> inputs) {
      this.block = block;
      this.inputs = inputs;
    }
  }

  private final class Attempt {
    private final Deque<Block> frontier = new ArrayDeque<>();
    private final Map<Block, List<Way>> unknown = new HashMap<>();
    private final Set<Block> known = new HashSet<>();
    private final Deque<Way> newestFirst = new ArrayDeque<>();

    Optional<Route> run(Block target) throws IOException {
      unknown.put(target, new ArrayList<>());
      frontier.add(target);
      while (!frontier.isEmpty()) {
        expand(frontier.remove());
        if (known.contains(target)) {
          return Optional.of(substitute(target));
        }
      }
      hopeless.addAll(unknown.keySet());
      return Optional.empty();
    }

    private void expand(Block block) throws IOException {
      for (List<Block> inputs : section.repairs(block)) {
        if (!known.contains(block) && inputs.stream().allMatch(this::isUsable)) {
          Way way = new Way(block, inputs);
          for (Block input : inputs) {
            await(input, way);
          }
          if (way.unknown == 0) {
            settle(way);
          }
        }
      }
    }

    private boolean isUsable(Block block) {
      return block.lane() == Lattice.DATA || stock.uses(block.lane());
    }

    private void await(Block input, Way way) throws IOException {
      List<Way> waiting = unknown.get(input);
      if (waiting == null) {
        if (known.contains(input) || stock.has(input)) {
          return;
        }
        waiting = new ArrayList<>(2);
        unknown.put(input, waiting);
        if (!hopeless.contains(input)) {
          frontier.add(input);
        }
      }
      waiting.add(way);
      way.unknown++;
    }

    private void settle(Way first) {
      Deque<Way> ready = new ArrayDeque<>(List.of(first));
      while (!ready.isEmpty()) {
        Way way = ready.remove();
        List<Way> waiting = unknown.remove(way.block);
        if (waiting != null) {
          known.add(way.block);
          newestFirst.push(way);
          for (Way other : waiting) {
            if (--other.unknown == 0) {
              ready.add(other);
            }
          }
        }
      }
    }

    /** Replaces rebuilt blocks by their inputs, so that no block in between is ever held. */
    private Route substitute(Block target) {
      Set<Block> terms = new LinkedHashSet<>(List.of(target));
      Deque<Block> through = new ArrayDeque<>();
      for (Way way : newestFirst) {
        if (terms.remove(way.block)) {
          if (way.block.lane() == Lattice.DATA && !way.block.equals(target)) {
            through.push(way.block);
          }
          for (Block input : way.inputs) {
            if (!terms.add(input)) {
              terms.remove(input);
            }
          }
        }
      }
      return new Route(terms, List.copyOf(through));
    }
  }
}
