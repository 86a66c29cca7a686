package io.hadoopec.internal.entangle.archive;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.entangle.lattice.Arrangement;
import io.hadoopec.internal.entangle.lattice.Arranger;
import io.hadoopec.internal.entangle.lattice.Node;
import io.hadoopec.internal.entangle.lattice.Tolerance;
import io.hadoopec.internal.error.Interrupts;
import java.io.IOException;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.IOUtils;
import org.slf4j.LoggerFactory;

/** Puts the files of one group on the DataNodes where they survive the most. */
final class Placement {
  private static final String ROOM = "room for " + (Format.SMALL_HDFS_BLOCK >> 20) + " MiB";

  private final DataNodes nodes;
  private final Path directory;
  private final Set<Node> candidates;
  private final int leastTolerance;
  private final List<Integer> moved;

  /** The files that stay, and those that have been begun. */
  private Arrangement settled;

  private Arrangement planned;

  private Placement(
      Store store, Path directory, Arrangement standing, boolean mayMove, int leastTolerance)
      throws IOException {
    nodes = store.dataNodes();
    this.directory = directory;
    this.leastTolerance = leastTolerance;
    candidates = new LinkedHashSet<>(nodes.offered(directory));
    candidates.addAll(standing.nodes());
    settled = standing;
    planned = plan(mayMove);
    moved = changed(planned).stream().filter(file -> standing.node(file) != null).toList();
    for (int file : moved) {
      settled = settled.with(file, null);
    }
  }

  /** For a group that has no file yet, in the archive with this directory. */
  static Placement ofNew(Store store, Path directory, Group group) throws IOException {
    return ofRepair(store, directory, group, Arrangement.empty(group.fatal()));
  }

  /** For the files that have no node, and for any whose move raises the guarantee. */
  static Placement ofRepair(Store store, Path directory, Group group, Arrangement standing)
      throws IOException {
    return new Placement(
        store, directory, standing, !group.hasOneFilePerLane(), group.fatal().lanes() - 1);
  }

  /** For new lanes. It moves nothing, so a group that shares nodes may need a repair afterwards. */
  static Placement ofUpgrade(Store store, Path directory, Group group, Arrangement standing)
      throws IOException {
    return new Placement(
        store,
        directory,
        standing,
        false,
        group.hasOneFilePerLane() ? group.fatal().lanes() - 1 : 0);
  }

  /** Present if a whole group would survive more after a move that this user can prove possible. */
  static Optional<Placement> better(Store store, Path directory, Group group, Arrangement standing)
      throws IOException {
    if (group.hasOneFilePerLane()) {
      return Optional.empty();
    }
    List<Node> listed = store.dataNodes().listed();
    if (!listed.isEmpty()
        && !standing.tolerance().isBelow(new Arranger(group.fatal(), listed).best().tolerance())) {
      return Optional.empty();
    }
    try {
      return Optional.of(new Placement(store, directory, standing, true, 0))
          .filter(placement -> !placement.moved.isEmpty());
    } catch (IOException e) {
      Interrupts.check(e);
      LoggerFactory.getLogger(Placement.class).debug("No trial file in {}", directory, e);
      return Optional.empty();
    }
  }

  /** Where these files lie. One that is condemned, or shares a node and must not, has no node. */
  static Arrangement standing(Group group, List<Location> locations) {
    Arrangement standing = Arrangement.empty(group.fatal());
    Set<Node> taken = new HashSet<>();
    for (int file = 0; file < locations.size(); file++) {
      Location location = locations.get(file);
      if (location.isCondemned()) {
        continue;
      }
      if (!group.hasOneFilePerLane()) {
        standing = standing.with(file, location.home());
      } else if (Collections.disjoint(location.nodes(), taken) && taken.addAll(location.nodes())) {
        standing = standing.with(file, location.nodes().get(0));
      }
    }
    return standing;
  }

  private Arrangement plan(boolean mayMove) throws IOException {
    while (true) {
      candidates.removeIf(nodes::hasRefused);
      if (candidates.isEmpty()) {
        throw new IOException("No DataNode in service has " + ROOM + ".");
      }
      Arranger arranger = new Arranger(settled.fatal(), candidates);
      Arrangement plan = mayMove ? arranger.improve(settled) : arranger.complete(settled);
      boolean isPossible = true;
      for (int file : changed(plan)) {
        isPossible &= nodes.takesFiles(requireNonNull(plan.node(file)), directory);
      }
      if (isPossible && plan.tolerance().nodes() < leastTolerance) {
        throw new IOException(
            "The cluster is too small: only "
                + plan.nodes().size()
                + " DataNodes take the files of a group, and an archive needs alpha + 1, each with "
                + ROOM
                + ".");
      } else if (isPossible) {
        return plan;
      }
    }
  }

  private List<Integer> changed(Arrangement plan) {
    return IntStream.range(0, plan.fatal().files())
        .filter(file -> !Objects.equals(plan.node(file), settled.node(file)))
        .boxed()
        .toList();
  }

  /** The sound files that have to be written again, on other nodes. */
  List<Integer> moved() {
    return moved;
  }

  /** That of the group, once its files are written. */
  Tolerance tolerance() {
    return planned.tolerance();
  }

  /** Creates a file of the group, which will have this length, and writes its first bytes. */
  FSDataOutputStream begin(int file, Path path, long length, byte[] bytes) throws IOException {
    settled = settled.with(file, null);
    while (true) {
      Node node = requireNonNull(planned.node(file));
      FSDataOutputStream out = nodes.begin(path, Format.hdfsBlock(length), node, bytes[0]);
      if (out != null) {
        settled = settled.with(file, node);
        try {
          out.write(bytes, 1, bytes.length - 1);
        } catch (IOException e) {
          IOUtils.closeStream(out);
          throw e;
        }
        return out;
      }
      planned = plan(false);
    }
  }

  void write(int file, Path path, byte[] bytes) throws IOException {
    begin(file, path, bytes.length, bytes).close();
  }
}
