package io.hadoopec.internal.doctor;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.guard.Lease;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Protection;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.operation.Walk;
import java.io.IOException;
import java.time.Duration;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** Whether seals keep up, from a bounded sample. {@code rs} files need none, and do not count. */
final class SealBacklog {
  private static final String TOPIC = "seals";
  private static final Duration OVERDUE = Duration.ofHours(1);
  private static final int FILES_TO_LIST = 100_000;
  private static final int FILES_TO_CHECK = 1000;

  /** Ends the walk. */
  private static final class Enough extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final HdfsCluster cluster;
  private long minBytes;
  private int listed;
  private int checked;
  private int overdue;
  private String example = "";

  private SealBacklog(DistributedFileSystem fs) {
    cluster = HdfsCluster.forListing(fs);
  }

  static Check check(DistributedFileSystem fs) throws IOException {
    return new SealBacklog(fs).run();
  }

  private Check run() throws IOException {
    String scope = "";
    minBytes = Lease.minBytes(cluster);
    try {
      Walk.allFiles(cluster, "/", this::visit, Walk.goingOn(cluster, unreadable -> {}));
    } catch (Enough e) {
      scope = " among the first " + listed + " files (hadoop-ec status checks all)";
    }
    String files = checked + " sd and stair files older than an hour" + scope;
    return overdue == 0
        ? Check.ok(TOPIC, "none is missing, for " + files)
        : Check.fault(
            TOPIC,
            overdue + " of " + files + " are not sealed, such as " + example,
            "Keep hadoop-ec guard running on them. If it is, read its log, or raise its --bandwidth.");
  }

  private void visit(String path, HdfsFileStatus status) throws IOException {
    if (listed == FILES_TO_LIST || checked == FILES_TO_CHECK) {
      throw new Enough();
    }
    listed++;
    ErasureCodingPolicy policy = status.getErasureCodingPolicy();
    if (policy == null
        || policy.getCodecName().equals("rs")
        || !new Sealer(null, minBytes).takes(status)
        || System.currentTimeMillis() - status.getModificationTime() < OVERDUE.toMillis()) {
      return;
    }
    StripedFile file = StripedFile.load(cluster.client(), path, status.getFileId());
    checked++;
    if (!file.isOpen() && Protection.of(cluster, file).unsealedBytes() > 0) {
      overdue++;
      example = path;
    }
  }
}
