package io.hadoopec.internal.convert;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * Whether a policy suits a cluster's nodes and racks, and why.
 *
 * @param fits whether files can be written under it, and lose no tolerance of a rack's loss
 */
public record Advice(Target target, boolean fits, String reason) {
  /**
   * Hadoop's own, which every client reads and which survive as many lost nodes as three replicas
   * do. A wider one saves little more, and makes small files and rebuilds dearer.
   */
  private static final List<String> CANDIDATES = List.of("RS-6-3-1024k", "RS-3-2-1024k");

  /** The first candidate that fits with a node to spare, or else without. Or the narrowest. */
  public static Advice recommend(DistributedFileSystem fs, Topology topology) throws IOException {
    List<Advice> all = new ArrayList<>();
    for (String name : CANDIDATES) {
      all.add(on(Target.named(fs, name), topology));
    }
    List<Advice> fitting = all.stream().filter(Advice::fits).toList();
    Advice best =
        fitting.stream()
            .filter(advice -> topology.nodes() > advice.target.width())
            .findFirst()
            .orElse(all.get(all.size() - 1));
    Advice first = all.get(0);
    String passedOver =
        best.equals(first) || !best.fits
            ? ""
            : " %s would save more, with %s nodes or more."
                .formatted(first.target.name(), first.target.width() + 1);
    return new Advice(best.target, best.fits, best.reason + passedOver);
  }

  public static Advice on(Target target, Topology topology) {
    String has = "The cluster has " + topology + ". ";
    ErasureCodingPolicy policy = target.policy();
    int spare = topology.nodes() - target.width();
    if (spare < 0) {
      return new Advice(
          target, false, has + target.name() + " needs " + target.width() + " nodes.");
    } else if (topology.losesRackTolerance(target)) {
      return new Advice(target, false, has + rackWarning(target));
    }
    return new Advice(
        target,
        true,
        has
            + "%s needs %s nodes, which leaves %s to rebuild on. It survives the loss of %s nodes%s."
                .formatted(
                    target.name(),
                    target.width(),
                    spare == 0 ? "none" : spare,
                    policy == null ? target.width() - 1 : policy.getNumParityUnits(),
                    topology.racks() > 1 ? ", or of a rack" : ""));
  }

  static String rackWarning(Target target) {
    return target.policy() == null
        ? "One replica does not survive the loss of a rack."
        : "%s survives the loss of a rack only with %s racks, whereas replicas do with 2."
            .formatted(target.name(), target.racks());
  }
}
