package io.hadoopec.testcluster.archive;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.testcluster.rig.ArchiveRig;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Archives of both formats through an upgrade and the loss of half of twelve DataNodes. */
class ArchiveLifeIT {
  @Test
  @Tag("long")
  void formatOneOutlivesThreeNodesAndAfterRepairThreeMore() throws IOException {
    try (ArchiveRig rig = new ArchiveRig(12)) {
      Map<String, byte[]> files = new TreeMap<>();
      Map<String, Integer> lengths =
          Map.of(
              "old/empty",
              0,
              "old/été à Paris/crème brûlée.txt",
              5000,
              "old/big",
              3_000_001,
              "new file",
              700_000);
      for (String name : lengths.keySet()) {
        files.put(name, rig.source("/src/" + name, lengths.get(name)));
      }
      rig.fs.mkdirs(new Path("/src/old/no files"));
      assertThat(rig.run(0, "create", "/a", "--alpha", "2", "-s", "2", "-p", "5", "--format", "1"))
          .contains("AE(2,2,5)", "any 2 DataNodes loses nothing");
      rig.run(0, "put", "/a", "/src/old");
      Map<String, String> before = rig.digests("/a");
      assertThat(rig.run(0, "upgrade", "/a", "--alpha", "3"))
          .contains("AE(3,2,5)", "any 3 DataNodes");
      assertThat(rig.digests("/a")).containsAllEntriesOf(before).hasSize(before.size() + 3);
      rig.run(0, "put", "/a", "/src/new file");
      rig.run(0, "verify", "/a");
      assertEveryThreeNodesLeaveAFileOfEachGroup(rig);

      // The worst three leave only the class that the upgrade added.
      stop(rig, "data", "h", "rh");
      assertAllAreGot(rig, files, "first");
      assertThat(rig.run(1, "verify", "/a")).contains("missing", "0 members lost");
      rig.run(0, "repair", "/a");
      assertEveryThreeNodesLeaveAFileOfEachGroup(rig);

      stop(rig, "data", "rh", "lh");
      assertAllAreGot(rig, files, "second");
      rig.cluster.declareDead();
      assertAllAreGot(rig, files, "third");
      rig.run(0, "repair", "/a");
      rig.run(0, "verify", "/a");
    }
  }

  @Test
  @Tag("long")
  void migratedArchiveOutlivesTheSixFullestNodesAndIsSpreadAgainWhenTheyReturn()
      throws IOException {
    try (ArchiveRig rig = new ArchiveRig(12)) {
      Map<String, byte[]> files =
          Map.of("large", rig.source("/large", 20_000_001), "tiny", rig.source("/tiny", 1));
      rig.run(0, "create", "/a", "--alpha", "3", "--format", "1");
      rig.run(0, "put", "/a", "/large");
      rig.run(0, "put", "/a", "/tiny");
      assertThat(rig.run(0, "migrate", "/a")).contains("any 6 DataNodes loses nothing");
      Map<DatanodeInfo, Long> held = new HashMap<>();
      for (Path file : rig.files("/a")) {
        if (file.getParent().getName().startsWith("put-")) {
          held.merge(rig.node(file), rig.fs.getFileStatus(file).getLen(), Long::sum);
        }
      }
      held.keySet().stream()
          .sorted(Comparator.comparing(node -> -held.get(node)))
          .limit(6)
          .forEach(rig.cluster::stop);
      for (String name : files.keySet()) {
        assertThat(Arrays.mismatch(rig.read("ae:///a/" + name), files.get(name))).isEqualTo(-1);
      }
      assertThat(rig.run(0, "repair", "--quick", "/a")).contains("any 4 DataNodes loses nothing");

      rig.cluster.restartStopped();
      assertThat(rig.run(1, "verify", "/a")).contains("misplaced").doesNotContain("missing");
      assertThat(rig.run(0, "repair", "--quick", "/a")).contains("any 6 DataNodes loses nothing");
      rig.run(0, "verify", "/a");
    }
  }

  @Test
  @Tag("long")
  void clusterThatIsTooSmallIsRefusedAndOneThatJustFitsIsNot() throws IOException {
    try (ArchiveRig rig = new ArchiveRig(2)) {
      assertThat(rig.run(3, "create", "/a", "--alpha", "2"))
          .contains("too small: only 2 DataNodes");
      assertThat(rig.fs.exists(new Path("/a"))).isFalse();
      rig.run(0, "create", "/a", "--alpha", "1");
      byte[] bytes = rig.source("/one", 1);
      rig.run(0, "put", "/a", "/one");
      rig.cluster.stop(rig.node(rig.pack("/a", "data0")));
      assertThat(rig.read("ae:///a/one")).isEqualTo(bytes);
      assertThat(rig.run(1, "repair", "/a")).contains("Could not heal", "too small");
    }
  }

  /** Hadoop would give the next test the same {@code ae:///}, which is on this test's cluster. */
  @AfterEach
  void forgetFileSystems() throws IOException {
    FileSystem.closeAll();
  }

  private static void stop(ArchiveRig rig, String... lanes) throws IOException {
    for (String lane : lanes) {
      rig.cluster.stop(rig.node(rig.pack("/a", lane)));
    }
  }

  private static void assertEveryThreeNodesLeaveAFileOfEachGroup(ArchiveRig rig)
      throws IOException {
    Map<String, Set<DatanodeInfo>> groups = new TreeMap<>();
    for (Path file : rig.files("/a")) {
      if (file.getParent().getName().startsWith("put-")) {
        groups
            .computeIfAbsent(file.toString().replaceAll("\\.\\w+$", ""), unused -> new HashSet<>())
            .add(rig.node(file));
      }
    }
    assertThat(groups.values()).hasSize(6).allMatch(nodes -> nodes.size() == 4);
  }

  private static void assertAllAreGot(ArchiveRig rig, Map<String, byte[]> files, String copy)
      throws IOException {
    rig.run(0, "get", "/a", "/", "/" + copy);
    assertThat(rig.files("/" + copy)).hasSize(files.size());
    assertThat(rig.fs.getFileStatus(new Path("/" + copy + "/old/no files")).isDirectory()).isTrue();
    for (String name : files.keySet()) {
      assertThat(rig.read("/" + copy + "/" + name)).isEqualTo(files.get(name));
    }
  }
}
