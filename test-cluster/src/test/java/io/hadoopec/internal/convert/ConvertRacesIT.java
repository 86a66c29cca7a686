package io.hadoopec.internal.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.convert.Outcome.State;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.NameNodeRestart;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.OutputStream;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.AclEntry;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each thing that a user or a crash can do to a file, before each step of its conversion. */
class ConvertRacesIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER =
      new ClusterExtension(Trees.settings(ClusterExtension.shippedSettings()), SmallFiles.BLOCKS);

  private static final String STRIPED = SmallFiles.SD.getName();
  private static final String REPLICATION = "replication";
  private static final Path FILE = new Path("/a/file");
  private static final Path MOVED = new Path("/b/moved");
  private static final byte[] MORE = {1, 2, 3};

  /** Its number is that of the last steps before which the swap would undo it. */
  enum Race {
    APPEND(0),
    TRUNCATE(0),
    OVERWRITE(0),
    RENAME(0),
    DELETE(0),
    CHMOD(1),
    CHOWN(1),
    ACL(1),
    TOUCH(1),
    XATTR(2),
    BREAK_LEASE_AND_APPEND(1);

    private final int window;

    Race(int window) {
      this.window = window;
    }
  }

  private final Trees trees = new Trees(CLUSTER);
  private final LocalCluster cluster = CLUSTER.get();
  private final DistributedFileSystem fs = cluster.fs();

  /** The file as its user has left it. No path means that it is deleted. */
  private Path path;

  private byte[] bytes;
  private String attributes;

  ConvertRacesIT() throws IOException {
    LocalCluster.enable(fs, SmallFiles.SD);
  }

  /** A new file in the layout that is not the target. Returns its id. */
  private long write(String target) throws IOException {
    fs.delete(FILE.getParent(), true);
    fs.delete(MOVED, false);
    fs.mkdirs(MOVED.getParent());
    TestFile file =
        target.equals(STRIPED)
            ? trees.replicated(FILE.toString(), 3000, SmallFiles.SD)
            : TestFile.write(cluster, SmallFiles.SD, FILE, 3000);
    fs.setPermission(FILE, new FsPermission("640"));
    fs.setTimes(FILE, 1000, System.currentTimeMillis());
    path = FILE;
    bytes = file.bytes();
    attributes = trees.attributes(FILE);
    return trees.status(FILE.toString()).getFileId();
  }

  private List<String> stepsOf(Steps steps, String target) throws IOException {
    assertThat(steps.convert(FILE.toString(), write(target), step -> {}).state())
        .isEqualTo(State.CONVERTED);
    assertThat(steps.calls())
        .containsSubsequence("mkdirs", "create", "append", "rename2", "delete");
    return steps.calls();
  }

  private void act(Race race) throws IOException {
    try {
      switch (race) {
        case APPEND -> append();
        case TRUNCATE -> truncate();
        case OVERWRITE -> {
          try (OutputStream out = fs.create(FILE, true)) {
            bytes = new byte[bytes.length];
            out.write(bytes);
          }
        }
        case RENAME -> path = fs.rename(FILE, MOVED) ? MOVED : FILE;
        case DELETE -> path = fs.delete(FILE.getParent(), true) ? null : FILE;
        case CHMOD -> fs.setPermission(FILE, new FsPermission("400"));
        case CHOWN -> fs.setOwner(FILE, "bob", "sales");
        case ACL -> fs.modifyAclEntries(FILE, AclEntry.parseAclSpec("user:eve:---", true));
        case TOUCH -> fs.setTimes(FILE, 5000, -1);
        case XATTR -> fs.setXAttr(FILE, "user.tag", MORE);
        case BREAK_LEASE_AND_APPEND -> {
          assertThat(fs.recoverLease(FILE)).isTrue();
          append();
        }
      }
      attributes = path == null ? null : trees.attributes(path);
    } catch (RemoteException refused) {
      assertThat(refused).hasMessageContaining("lease is currently owned by .hadoop-ec-convert.");
    }
  }

  private void append() throws IOException {
    boolean isStriped = fs.getErasureCodingPolicy(FILE) != null;
    try (OutputStream out = fs.append(FILE, 4096, null, isStriped)) {
      out.write(MORE);
    }
    bytes = Arrays.copyOf(bytes, bytes.length + MORE.length);
    System.arraycopy(MORE, 0, bytes, bytes.length - MORE.length, MORE.length);
  }

  /** To nothing, which takes no recovery. HDFS cannot truncate a striped file. */
  private void truncate() throws IOException {
    if (fs.getErasureCodingPolicy(FILE) == null) {
      assertThat(fs.truncate(FILE, 0)).isTrue();
      bytes = new byte[0];
    }
  }

  private boolean isAsLeft() throws IOException {
    return (path == FILE || !fs.exists(FILE))
        && (path == null
            || (trees.attributes(path).equals(attributes)
                && Arrays.equals(SmallFiles.read(path.toString(), cluster.conf()), bytes)));
  }

  private void assertEndsAsLeft(Race race, String target) throws IOException {
    try (Steps steps = new Steps(fs, target)) {
      List<String> calls = stepsOf(steps, target);
      List<Integer> undone = new ArrayList<>();
      List<Integer> tried = new ArrayList<>();
      for (int at = 0; at < calls.size(); at++) {
        int chosen = at;
        Outcome outcome =
            steps.convert(
                FILE.toString(),
                write(target),
                step -> {
                  if (step == chosen) {
                    tried.add(step);
                    act(race);
                  }
                });
        assertThat(outcome.state()).as("%s before step %d", outcome, at).isNotEqualTo(State.FAILED);
        trees.assertNothingIsLeft();
        if (!isAsLeft()) {
          undone.add(at);
        }
      }
      assertThat(tried).hasSameSizeAs(calls);
      int swap = calls.indexOf("rename2");
      assertThat(undone)
          .as("of %s", calls)
          .isSubsetOf(List.of(swap, swap - 1).subList(0, race.window));
    }
  }

  @ParameterizedTest
  @EnumSource
  void replicatedFileEndsAsItsUserLeftIt(Race race) throws IOException {
    assertEndsAsLeft(race, STRIPED);
  }

  @Tag("long")
  @ParameterizedTest
  @EnumSource
  void stripedFileEndsAsItsUserLeftIt(Race race) throws IOException {
    assertEndsAsLeft(race, REPLICATION);
  }

  private void clearAbandoned() throws IOException {
    HdfsCluster site = CLUSTER.site();
    try (Stages stages = new Stages(site, User.of(site))) {
      stages.clearAbandoned(new Directory("/", trees.status("/")), Duration.ZERO);
    }
  }

  /**
   * A snapshot that comes during the copy has the lock given back, which is more steps to die in.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("long")
  void nextRunUndoesADeathAtEachStep(boolean isHeld) throws IOException {
    int deaths = 0;
    boolean wasLocked = false;
    try (Steps steps = new Steps(fs, STRIPED)) {
      for (boolean hasDied = true; hasDied; deaths += hasDied ? 1 : 0) {
        long id = write(STRIPED);
        if (isHeld) {
          fs.allowSnapshot(FILE.getParent());
          fs.createSnapshot(FILE.getParent(), "s");
        }
        int at = deaths;
        try {
          Outcome outcome =
              steps.convert(
                  FILE.toString(),
                  id,
                  step -> {
                    if (step == at) {
                      steps.kill();
                    }
                  });
          hasDied = false;
          assertThat(outcome.reason()).isEqualTo(isHeld ? Skip.SNAPSHOT : null);
        } catch (IOException dead) {
          assertThat(SmallFiles.read(FILE.toString(), cluster.conf())).isEqualTo(bytes);
          wasLocked |= !fs.isFileClosed(FILE);
          clearAbandoned();
        }
        trees.assertNothingIsLeft();
        assertThat(isAsLeft()).as("after %s", steps.calls()).isTrue();
        if (isHeld) {
          fs.deleteSnapshot(FILE.getParent(), "s");
        }
      }
      assertThat(deaths).isEqualTo(steps.calls().size());
    }
    assertThat(wasLocked).isTrue();
  }

  @Test
  void runThatIsTakenForDeadAtEachStepDoesNoHarm() throws IOException {
    try (Steps steps = new Steps(fs, STRIPED)) {
      List<String> calls = stepsOf(steps, STRIPED);
      List<Integer> tried = new ArrayList<>();
      for (int at = 0; at < calls.size(); at++) {
        int chosen = at;
        steps.convert(
            FILE.toString(),
            write(STRIPED),
            step -> {
              if (step == chosen) {
                tried.add(step);
                clearAbandoned();
                act(Race.APPEND);
              }
            });
        trees.assertNothingIsLeft();
        assertThat(bytes).as("no lock outlives the clearing").hasSize(3000 + MORE.length);
        assertThat(isAsLeft()).as("before step %d of %s", at, calls).isTrue();
      }
      assertThat(tried).hasSameSizeAs(calls);
    }
  }

  @Test
  void atEachStepTheDirectoryHasTheWholeFileAloneAndOthersCannotReachTheCopy() throws Exception {
    UserGroupInformation owner = UserGroupInformation.createUserForTesting("bob", new String[0]);
    List<String> refused = new ArrayList<>();
    try (Steps steps = new Steps(fs, STRIPED);
        DistributedFileSystem bobs =
            owner.doAs(
                (PrivilegedExceptionAction<DistributedFileSystem>) cluster::newStockClient)) {
      long id = write(STRIPED);
      fs.setOwner(FILE, "bob", null);
      Steps.Event look =
          step -> {
            assertThat(fs.listStatus(FILE.getParent()))
                .extracting(FileStatus::getLen)
                .containsExactly(3000L);
            assertThat(SmallFiles.read(FILE.toString(), cluster.conf())).isEqualTo(bytes);
            for (String copy : trees.staged().stream().skip(1).toList()) {
              assertThatThrownBy(() -> bobs.open(new Path(copy)))
                  .isInstanceOf(AccessControlException.class);
              assertThat(CLUSTER.hadoopEcAs("bob", 0, "status", "/")).doesNotContain("convert");
              refused.add(copy);
            }
          };
      assertThat(steps.convert(FILE.toString(), id, look).state()).isEqualTo(State.CONVERTED);
    }
    assertThat(refused).isNotEmpty();
  }

  /** Index 0 is read back. Index 3 is parity, which only the scrub of the copy sees. */
  @ParameterizedTest
  @ValueSource(ints = {0, 3})
  void copyThatIsWrongUnderGoodChecksumsReplacesNothing(int block) throws IOException {
    try (Steps steps = new Steps(fs, STRIPED)) {
      int written = stepsOf(steps, STRIPED).indexOf("complete") + 1;
      long id = write(STRIPED);
      Steps.Event forge =
          step -> {
            if (step == written) {
              Path copy = new Path(trees.staged().get(1));
              cluster.awaitReported(copy);
              Disks.forge(
                  new TestFile(cluster, SmallFiles.SD, copy, bytes).blocks(block).get(0), 7);
            }
          };
      Outcome outcome = steps.convert(FILE.toString(), id, forge);
      assertThat(outcome.state()).isEqualTo(State.FAILED);
      assertThat(outcome.note())
          .startsWith(block == 0 ? "The copy does not read" : "The copy is damaged");
      assertThat(trees.status(FILE.toString()).getFileId()).isEqualTo(id);
      trees.assertNothingIsLeft();
    }
  }

  /** The NameNode replays a swap, and a lock that was given back, for both layouts. */
  @Test
  void editsOfAConversionOutliveARestart() throws IOException {
    List<TestFile> files = new ArrayList<>();
    files.add(trees.replicated("/c/replicated", 3000, SmallFiles.SD));
    files.add(SmallFiles.write(cluster, "/c/striped"));
    List<String> before = new ArrayList<>();
    for (TestFile file : files) {
      before.add(trees.attributes(file.path()));
      try (Steps steps =
          new Steps(fs, trees.policyOf(file).equals(STRIPED) ? REPLICATION : STRIPED)) {
        long id = trees.status(file.name()).getFileId();
        Steps.Event dropCopy =
            step -> {
              if (steps.calls().get(step).equals("rename2")) {
                fs.delete(new Path(trees.staged().get(1)), false);
              }
            };
        assertThat(steps.convert(file.name(), id, dropCopy).note()).contains("copy was deleted");
        assertThat(steps.convert(file.name(), id, step -> {}).state()).isEqualTo(State.CONVERTED);
      }
    }
    NameNodeRestart.withEveryBlockReported(cluster);
    for (TestFile file : files) {
      assertThat(trees.attributes(file.path())).isEqualTo(before.remove(0));
      file.assertReadsRight();
    }
    trees.assertNothingIsLeft();
  }
}
