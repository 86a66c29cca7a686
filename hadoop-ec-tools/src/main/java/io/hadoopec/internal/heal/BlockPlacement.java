package io.hadoopec.internal.heal;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;
import org.jspecify.annotations.Nullable;

/**
 * Ranks the places for a healed block by the NameNode's rules. The NameNode itself chooses nodes
 * only for a file that is open.
 */
final class BlockPlacement {
  /** A node that may take a block, and the type of disk for it. */
  record Place(DatanodeInfo node, StorageType type) {}

  private final ReplicaDirectory directory;
  private final BlockGroup group;

  /** The storage policy's type, its fallbacks, and last the types that the group is on. */
  private final List<StorageType> types;

  private final long staleMillis;
  private final boolean putsDomainsFirst;

  BlockPlacement(FileAccess access, BlockGroup group) throws IOException {
    directory = access.directory();
    this.group = group;
    BlockStoragePolicy policy = directory.storagePolicy();
    types =
        Stream.of(
                policy.chooseStorageTypes((short) 1).stream(),
                Stream.of(policy.getReplicationFallbacks()),
                group.replicas().stream().map(Replica::storageType))
            .flatMap(some -> some)
            .distinct()
            .toList();
    Configuration conf = access.conf();
    staleMillis =
        conf.getLong(
            DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_KEY,
            DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_DEFAULT);
    putsDomainsFirst =
        conf.get(DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, "").contains("UpgradeDomain");
  }

  /** In a random order, each node that is in service, is not stale, and has a disk with room. */
  List<Place> places() throws IOException {
    List<DatanodeStorageReport> nodes = directory.liveNodes();
    // The NameNode's clock, which need not agree with this machine's.
    long now =
        nodes.stream().mapToLong(node -> node.getDatanodeInfo().getLastUpdate()).max().orElse(0);
    List<Place> places = new ArrayList<>();
    for (DatanodeStorageReport report : nodes) {
      DatanodeInfo node = report.getDatanodeInfo();
      if (node.isInService() && now - node.getLastUpdate() < staleMillis) {
        types.stream()
            .filter(
                type -> Stream.of(report.getStorageReports()).anyMatch(disk -> takes(disk, type)))
            .findFirst()
            .ifPresent(type -> places.add(new Place(node, type)));
      }
    }
    return places;
  }

  private boolean takes(StorageReport disk, StorageType type) {
    return !disk.isFailed()
        && disk.getStorage().getState() == DatanodeStorage.State.NORMAL
        && disk.getStorage().getStorageType() == type
        && disk.getRemaining() > group.span();
  }

  /** The better place first. {@code others} are the nodes of the group's other blocks. */
  Comparator<Place> ranking(List<DatanodeInfo> others) {
    ToLongFunction<Place> inRack =
        place -> sharing(place, others, DatanodeInfo::getNetworkLocation);
    ToLongFunction<Place> inDomain =
        place -> sharing(place, others, DatanodeInfo::getUpgradeDomain);
    return Comparator.<Place, Boolean>comparing(place -> inRack.applyAsLong(place) >= group.m())
        .thenComparingInt(place -> types.indexOf(place.type()))
        .thenComparingLong(putsDomainsFirst ? inDomain : inRack)
        .thenComparingLong(putsDomainsFirst ? inRack : inDomain);
  }

  private static long sharing(
      Place place, List<DatanodeInfo> others, Function<DatanodeInfo, @Nullable String> part) {
    String own = part.apply(place.node());
    return own == null ? 0 : others.stream().map(part).filter(own::equals).count();
  }
}
