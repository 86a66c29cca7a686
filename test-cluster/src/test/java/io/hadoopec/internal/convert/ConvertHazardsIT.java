package io.hadoopec.internal.convert;

import static org.apache.hadoop.hdfs.server.common.HdfsServerConstants.SECURITY_XATTR_UNREADABLE_BY_SUPERUSER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.convert.Outcome.State;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.NameNodeRestart;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a file's owner cannot see, or a dead run cannot know. */
class ConvertHazardsIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(Trees.settings(ClusterExtension.shippedSettings()), SmallFiles.BLOCKS);

  private static final Path SNAPSHOTTED = new Path("/s");

  private final Trees trees = new Trees(CLUSTER);
  private final LocalCluster cluster = CLUSTER.get();
  private final DistributedFileSystem fs = cluster.fs();

  ConvertHazardsIT() throws IOException {
    LocalCluster.enable(fs, SmallFiles.SD);
  }

  /**
   * The NameNode would fail halfway through a delete of this file, and log none of it. A rename
   * over it works, but leaves its lease, which no call can give back.
   */
  @Test
  void swapOfAStripedFileThatLeftAnUnseenSnapshotOutlivesThatAndARestart() throws Exception {
    TestFile file = SmallFiles.write(cluster, "/s/file").at(new Path("/a/file"));
    fs.allowSnapshot(SNAPSHOTTED);
    fs.createSnapshot(SNAPSHOTTED, "one");
    fs.mkdirs(new Path("/a"));
    fs.rename(new Path("/s/file"), file.path());
    trees.give("/a", "alice", "staff");

    assertThat(CLUSTER.hadoopEcAs("alice", 0, "convert", "--policy", "replication", "/a"))
        .contains("1 converted");

    file.at(new Path("/s/.snapshot/one/file")).assertReadsRight();
    fs.deleteSnapshot(SNAPSHOTTED, "one");
    NameNodeRestart.withEveryBlockReported(cluster);
    assertThat(trees.policyOf(file)).isEqualTo("replication");
    file.assertReadsRight();
    expireLeases();
    trees.assertNothingIsLeft();
  }

  private void expireLeases() throws IOException {
    FSNamesystem names = cluster.hadoop().getNamesystem();
    cluster.hadoop().setLeasePeriod(1, 1);
    try {
      LocalCluster.await("the lease to expire", () -> names.getNumFilesUnderConstruction() == 0);
    } finally {
      cluster
          .hadoop()
          .setLeasePeriod(
              HdfsConstants.LEASE_SOFTLIMIT_PERIOD,
              DFSConfigKeys.DFS_LEASE_HARDLIMIT_DEFAULT * 1000);
    }
  }

  @Test
  void copyOfAFileThatIsClosedToTheSuperuserIsTooBeforeItHasBytes() throws Exception {
    TestFile file = trees.replicated("/a/file", 3000, SmallFiles.SD);
    trees.give("/a", "alice", "staff");
    fs.setXAttr(file.path(), SECURITY_XATTR_UNREADABLE_BY_SUPERUSER, null);
    long id = trees.status(file.name()).getFileId();
    List<String> refused = new ArrayList<>();
    Steps.Event look =
        step -> {
          for (String copy : trees.staged().stream().skip(1).toList()) {
            if (trees.status(copy).getLen() > 0) {
              assertThatThrownBy(() -> fs.open(new Path(copy)))
                  .isInstanceOf(AccessControlException.class);
              refused.add(copy);
            }
          }
        };
    UserGroupInformation superuser = UserGroupInformation.getCurrentUser();
    PrivilegedExceptionAction<Outcome> conversion =
        () -> {
          try (DistributedFileSystem own = cluster.newStockClient();
              Steps steps = new Steps(own, SmallFiles.SD.getName())) {
            return steps.convert(
                file.name(),
                id,
                step ->
                    superuser.doAs(
                        (PrivilegedExceptionAction<Void>)
                            () -> {
                              look.before(step);
                              return null;
                            }));
          }
        };

    Outcome outcome =
        UserGroupInformation.createUserForTesting("alice", new String[] {"staff"}).doAs(conversion);

    assertThat(outcome.state()).as("%s", outcome).isEqualTo(State.CONVERTED);
    assertThat(refused).isNotEmpty();
  }

  private void dieBeforeTheSwap(DistributedFileSystem client, TestFile file) throws IOException {
    long id = trees.status(file.name()).getFileId();
    try (Steps steps = new Steps(client, SmallFiles.SD.getName())) {
      Steps.Event death =
          step -> {
            if (steps.calls().get(step).equals("rename2")) {
              steps.kill();
            }
          };
      assertThatThrownBy(() -> steps.convert(file.name(), id, death)).hasMessageContaining("dead");
    }
  }

  @Test
  void deadRunsStageThatIsNoLongerPrivateIsNamed() throws IOException {
    dieBeforeTheSwap(fs, trees.replicated("/a/file", 3000, SmallFiles.SD));
    String stage = trees.staged().get(0);
    fs.setPermission(new Path(stage), new FsPermission("750"));

    assertThat(trees.convert(1, "replication", "/a")).contains(stage, "Delete it");

    assertThat(trees.staged()).hasSize(2);
  }

  @Test
  void ownerClearsUpAfterADeadRunThoughTheFileIsReadOnlyNow() throws Exception {
    TestFile file = trees.replicated("/a/file", 3000, SmallFiles.SD);
    trees.give("/a", "alice", "staff");
    PrivilegedExceptionAction<Void> twoRuns =
        () -> {
          try (DistributedFileSystem own = cluster.newStockClient()) {
            dieBeforeTheSwap(own, file);
            own.setPermission(file.path(), new FsPermission("444"));
            HdfsCluster site = new HdfsCluster(own, bytes -> {}, java.nio.file.Path.of(""));
            try (Stages stages = new Stages(site, User.of(site))) {
              stages.clearAbandoned(new Directory("/a", trees.status("/a")), Duration.ZERO);
            }
            return null;
          }
        };

    UserGroupInformation.createUserForTesting("alice", new String[] {"staff"}).doAs(twoRuns);

    trees.assertNothingIsLeft();
  }

  @Test
  void snapshotsThatTheOwnerCannotCompareHoldOnlyWhatIsBelowThem() throws Exception {
    SmallFiles.write(cluster, "/a/file");
    SmallFiles.write(cluster, "/s/old");
    fs.mkdirs(new Path("/s/closed"), new FsPermission("700"));
    trees.give("/a", "alice", "staff");
    trees.give("/s/old", "alice", "staff");
    fs.setOwner(SNAPSHOTTED, "alice", "staff");
    fs.allowSnapshot(SNAPSHOTTED);
    fs.createSnapshot(SNAPSHOTTED, "one");
    fs.rename(new Path("/s/old"), new Path("/s/new"));

    assertThat(CLUSTER.hadoopEcAs("alice", 0, "convert", "--policy", "replication", "/a", "/s/new"))
        .contains("1 converted", "snapshot");

    assertThat(trees.status("/s/new").isErasureCoded()).isTrue();
    fs.deleteSnapshot(SNAPSHOTTED, "one");
  }

  @Test
  void renamedSnapshotDoesNotHideALaterOne() throws IOException {
    fs.mkdirs(SNAPSHOTTED);
    fs.allowSnapshot(SNAPSHOTTED);
    fs.createSnapshot(SNAPSHOTTED, "one");
    TestFile file = trees.replicated("/s/file", 3000, SmallFiles.SD);
    long id = trees.status(file.name()).getFileId();
    fs.createSnapshot(SNAPSHOTTED, "two");
    fs.renameSnapshot(SNAPSHOTTED, "one", "zero");

    try (Steps steps = new Steps(fs, SmallFiles.SD.getName())) {
      assertThat(steps.convert(file.name(), id, step -> {}).reason()).isEqualTo(Skip.SNAPSHOT);
    }

    fs.deleteSnapshot(SNAPSHOTTED, "two");
    fs.deleteSnapshot(SNAPSHOTTED, "zero");
  }

  @Test
  void timeThatAUserSetsLongAfterARunHasDiedStays() throws IOException {
    TestFile file = trees.replicated("/a/file", 3000, SmallFiles.SD);
    dieBeforeTheSwap(fs, file);
    assertThat(fs.recoverLease(file.path())).isTrue();
    long later = System.currentTimeMillis() + Duration.ofDays(1).toMillis();
    fs.setTimes(file.path(), later, -1);

    HdfsCluster site = CLUSTER.site();
    try (Stages stages = new Stages(site, User.of(site))) {
      stages.clearAbandoned(new Directory("/", trees.status("/")), Duration.ZERO);
    }

    assertThat(trees.status(file.name()).getModificationTime()).isEqualTo(later);
    trees.assertNothingIsLeft();
  }
}
