package io.hadoopec.internal.convert;

import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.jspecify.annotations.Nullable;

/**
 * The DataNodes that are in service, and their racks.
 *
 * @param isSampled whether these are only the nodes that hold some of the user's files
 */
public record Topology(int nodes, int racks, boolean isSampled) {
  private static final int SAMPLED_FILES = 500;

  /** Empty for an ordinary user, whom the NameNode does not tell. */
  static Optional<Topology> of(HdfsCluster cluster) throws IOException {
    return cluster.isSuperuser()
        ? Optional.of(of(List.of(cluster.fs().getDataNodeStats(DatanodeReportType.LIVE)), false))
        : Optional.empty();
  }

  /** For an ordinary user, it goes by the first files under this path. */
  public static Topology seenFrom(HdfsCluster cluster, String root) throws IOException {
    Optional<Topology> told = of(cluster);
    if (told.isPresent()) {
      return told.get();
    }
    Set<DatanodeInfo> seen = new HashSet<>();
    AtomicInteger left = new AtomicInteger(SAMPLED_FILES);
    Walk.Visitor sample =
        new Walk.Visitor() {
          @Override
          public boolean enters(String directory, HdfsFileStatus status) {
            return left.get() > 0;
          }

          @Override
          public void visit(String path, HdfsFileStatus status) throws IOException {
            if (left.get() > 0 && status.getLen() > 0) {
              left.decrementAndGet();
              holders(cluster.client().getLocatedFileInfo(path, false)).forEach(seen::add);
            }
          }
        };
    Walk.usersFiles(cluster, root, "", sample, Walk.goingOn(cluster, failure -> {}));
    return of(seen, true);
  }

  private static Stream<DatanodeInfo> holders(@Nullable HdfsLocatedFileStatus file) {
    return file == null || !file.isFile()
        ? Stream.empty()
        : file.getLocatedBlocks().getLocatedBlocks().stream()
            .flatMap(block -> Stream.of(block.getLocations()));
  }

  private static Topology of(Collection<DatanodeInfo> live, boolean isSampled) {
    List<DatanodeInfo> nodes = live.stream().filter(DatanodeInfo::isInService).toList();
    long racks = nodes.stream().map(DatanodeInfo::getNetworkLocation).distinct().count();
    return new Topology(nodes.size(), (int) racks, isSampled);
  }

  /** Whether replicas survive the loss of a rack here, and files under this policy would not. */
  boolean losesRackTolerance(Target target) {
    return racks > 1 && racks < target.racks();
  }

  @Override
  public String toString() {
    return "%s%s %s in %s %s"
        .formatted(
            isSampled ? "at least " : "",
            nodes,
            nodes == 1 ? "node" : "nodes",
            racks,
            racks == 1 ? "rack" : "racks");
  }
}
