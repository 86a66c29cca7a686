package io.hadoopec.internal.doctor;

import io.hadoopec.internal.entangle.archive.Archive;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.SnapshottableDirectoryStatus;

/** Goes through a whole HDFS and its snapshots for anything that only our jar can read or write. */
public final class UninstallChecks implements Walk.Visitor {
  private static final int EXAMPLES = 5;

  private enum Need {
    FILES(
        "files",
        "files under our policies",
        "Run hadoop-ec convert --set-directories --policy RS-6-3-1024k on them, or delete them."),
    DIRECTORIES(
        "dirs",
        "directories that give new files one of our policies",
        "Run hdfs ec -unsetPolicy -path on the topmost, or convert with --set-directories."),
    SNAPSHOTS(
        "snapshots",
        "files under our policies, or archives, in snapshots",
        "Delete those snapshots. A snapshot cannot be converted."),
    ARCHIVES(
        "archives", "archives", "Take the data out with hadoop-ec archive get, and delete them."),
    POLICIES(
        "policies", "policies of ours that are not removed", "Run hdfs ec -removePolicy on each.");

    private final String topic;
    private final String what;
    private final String fix;

    Need(String topic, String what, String fix) {
      this.topic = topic;
      this.what = what;
      this.fix = fix;
    }
  }

  private final HdfsCluster cluster;
  private final Map<Need, Long> counts = new EnumMap<>(Need.class);
  private final Map<Need, List<String>> examples = new EnumMap<>(Need.class);

  private UninstallChecks(HdfsCluster cluster) {
    this.cluster = cluster;
  }

  /** It throws if there is anything that it cannot see. */
  public static List<Check> run(DistributedFileSystem fs) throws IOException {
    HdfsCluster cluster = HdfsCluster.forListing(fs);
    cluster.requireNameNode("which shows only what is mounted");
    cluster.requireSuperuser("see every file and snapshot");
    return new UninstallChecks(cluster).run();
  }

  /** Snapshots come last, so that they have any file that was deleted during the walk. */
  private List<Check> run() throws IOException {
    walk("/");
    SnapshottableDirectoryStatus[] directories = cluster.client().getSnapshottableDirListing();
    for (int i = 0; directories != null && i < directories.length; i++) {
      walk(new Path(directories[i].getFullPath(), ".snapshot").toUri().getPath());
    }
    for (ErasureCodingPolicyInfo info : cluster.fs().getAllErasureCodingPolicies()) {
      if (!info.isRemoved() && ClusterChecks.isOurs(info.getPolicy())) {
        note(Need.POLICIES, info.getPolicy().getName());
      }
    }
    List<Check> checks = new ArrayList<>();
    for (Need need : Need.values()) {
      checks.add(check(need));
    }
    if (cluster.fs().exists(cluster.seals().root())) {
      checks.add(
          Check.note(
              "seals",
              cluster.seals().root() + " is still there. Stock Hadoop ignores seals.",
              "Stop the guard, and run hadoop-ec unseal / to free their space."));
    }
    return checks;
  }

  private Check check(Need need) {
    long count = counts.getOrDefault(need, 0L);
    List<String> first = examples.getOrDefault(need, List.of());
    String finding = cluster.fs().getUri() + " has ";
    return count == 0
        ? Check.ok(need.topic, finding + "no " + need.what)
        : Check.fault(
            need.topic,
            "%s%s: %s%s"
                .formatted(
                    finding,
                    need.what,
                    String.join(", ", first),
                    count > first.size() ? " and " + (count - first.size()) + " more" : ""),
            need.fix);
  }

  private void walk(String root) throws IOException {
    Walk.allFiles(
        cluster,
        root,
        this,
        (path, cause) -> {
          if (!(cause instanceof FileNotFoundException)) {
            throw new IOException("Cannot check " + path + ": " + Errors.message(cause), cause);
          }
        });
  }

  @Override
  public boolean enters(String directory, HdfsFileStatus status) {
    if (isOurs(status) && !(directory + "/").contains(StripedFile.SNAPSHOTS)) {
      note(Need.DIRECTORIES, directory);
    }
    return true;
  }

  @Override
  public void visit(String path, HdfsFileStatus status) {
    boolean isInSnapshot = path.contains(StripedFile.SNAPSHOTS);
    Archive.lockedBy(path)
        .ifPresent(archive -> note(isInSnapshot ? Need.SNAPSHOTS : Need.ARCHIVES, archive));
    if (isOurs(status)) {
      note(isInSnapshot ? Need.SNAPSHOTS : Need.FILES, path);
    }
  }

  private static boolean isOurs(HdfsFileStatus status) {
    ErasureCodingPolicy policy = status.getErasureCodingPolicy();
    return policy != null && ClusterChecks.isOurs(policy);
  }

  /** Every policy is named: each takes a command of its own, and a NameNode holds only dozens. */
  private void note(Need need, String name) {
    if (counts.merge(need, 1L, Long::sum) <= EXAMPLES || need == Need.POLICIES) {
      examples.computeIfAbsent(need, any -> new ArrayList<>()).add(name);
    }
  }
}
