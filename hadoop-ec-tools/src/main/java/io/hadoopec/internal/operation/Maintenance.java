package io.hadoopec.internal.operation;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Fsck;
import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ECBlockGroupStats;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;

/**
 * Tells a block that is on a node in maintenance from one that is lost. The NameNode leaves both
 * out of a file's locations, and only its fsck says which is which.
 */
final class Maintenance {
  private static final Duration SHELF_LIFE = Duration.ofSeconds(10);

  /** A web port behind a firewall costs a timeout each time. */
  private static final Duration REST_AFTER_FAILURE = Duration.ofMinutes(5);

  /** A recent answer. */
  private record Known<T>(T value, long until) {
    static <T> Known<T> of(T value, Duration life) {
      return new Known<>(value, System.nanoTime() + life.toNanos());
    }

    boolean isOld() {
      return System.nanoTime() - until > 0;
    }
  }

  private final DistributedFileSystem fs;
  private @Nullable Known<Optional<List<DatanodeInfo>>> nodes;
  private @Nullable Known<Fsck> ofFile;
  private @Nullable Known<String> fsckFailure;

  Maintenance(DistributedFileSystem fs) {
    this.fs = fs;
  }

  /** See {@link ReplicaDirectory#absence}. */
  synchronized Optional<Absence> of(StripedFile file, BlockGroup group, int block)
      throws IOException {
    Optional<List<DatanodeInfo>> away = nodes();
    if (away.filter(List::isEmpty).isPresent()) {
      return Optional.empty();
    }
    if (fsckFailure == null || fsckFailure.isOld()) {
      Known<String> failure;
      try {
        Fsck answer = fsck(file, group);
        if (answer.groups().contains(group.id().getBlockId())) {
          return Optional.ofNullable(answer.inMaintenance().get(group.block(block).getBlockId()))
              .map(Maintenance::sure);
        }
        // Hadoop's fsck fails if a replica of the group arrives while it looks.
        failure = Known.of("the answer lacks this block group", Duration.ZERO);
      } catch (IOException | RuntimeException e) {
        Interrupts.check(e);
        failure = Known.of(Errors.message(e), REST_AFTER_FAILURE);
      }
      // This throws if the fault is only that the file is gone.
      file.relocate(fs.getClient(), group);
      fsckFailure = failure;
    }
    return away.isEmpty()
        ? Optional.empty()
        : withoutFsck(group, block, away.get(), fsckFailure.value());
  }

  private static Absence sure(@Nullable DatanodeInfo node) {
    return new Absence(true, node, "its node is in maintenance, so nothing is lost");
  }

  private Optional<Absence> withoutFsck(
      BlockGroup group, int block, List<DatanodeInfo> away, String failure) throws IOException {
    List<Replica> listed = group.replicasOf(block);
    if (!listed.isEmpty()) {
      return listed.stream()
          .map(Replica::node)
          .filter(away::contains)
          .findAny()
          .map(Maintenance::sure);
    }
    ECBlockGroupStats all = fs.getClient().getNamenode().getECBlockGroupStats();
    if (all.getLowRedundancyBlockGroups()
                + all.getMissingBlockGroups()
                + all.getCorruptBlockGroups()
            == 0
        && group.unlisted().size() <= away.size()
        && !fs.isInSafeMode()) {
      // The NameNode counts no group as short of a block, unless it is already rebuilding that.
      return Optional.of(sure(away.size() == 1 ? away.get(0) : null));
    }
    return Optional.of(
        new Absence(
            false,
            null,
            "it may be on a node in maintenance, and the NameNode's fsck, which would tell, failed ("
                + failure
                + "). Check dfs.namenode.http-address."));
  }

  /** Empty unless this user is the superuser. */
  private Optional<List<DatanodeInfo>> nodes() throws IOException {
    if (nodes == null || nodes.isOld()) {
      try {
        List<DatanodeInfo> away =
            new ArrayList<>(List.of(fs.getDataNodeStats(DatanodeReportType.ENTERING_MAINTENANCE)));
        away.addAll(List.of(fs.getDataNodeStats(DatanodeReportType.IN_MAINTENANCE)));
        nodes = Known.of(Optional.of(away), SHELF_LIFE);
      } catch (RemoteException e) {
        if (!(e.unwrapRemoteException() instanceof AccessControlException)) {
          throw e;
        }
        nodes = Known.of(Optional.empty(), REST_AFTER_FAILURE);
      }
    }
    return nodes.value();
  }

  private Fsck fsck(StripedFile file, BlockGroup group) throws IOException {
    long id = group.id().getBlockId();
    if (ofFile == null || ofFile.isOld() || !ofFile.value().groups().contains(id)) {
      ofFile = Known.of(Fsck.of(fs, file.address(), group.id().getBlockPoolId()), SHELF_LIFE);
    }
    return ofFile.value();
  }
}
