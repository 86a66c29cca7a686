package io.hadoopec.internal.convert;

import static java.util.stream.Collectors.joining;

import io.hadoopec.internal.codec.Codecs;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.jspecify.annotations.Nullable;

/**
 * What files are converted to.
 *
 * @param policy null for replication
 * @param replication the replicas that a replicated file gets
 */
public record Target(@Nullable ErasureCodingPolicy policy, short replication, boolean isEnabled) {
  public static final String REPLICATION = "replication";

  /** Takes a name in any letter case, and throws for one that the NameNode does not have. */
  public static Target named(DistributedFileSystem fs, String name) throws IOException {
    short replication = fs.getClient().getConf().getDefaultReplication();
    if (name.equalsIgnoreCase(REPLICATION)) {
      return new Target(null, replication, true);
    }
    List<ErasureCodingPolicyInfo> known =
        fs.getAllErasureCodingPolicies().stream().filter(info -> !info.isRemoved()).toList();
    for (ErasureCodingPolicyInfo info : known) {
      if (info.getPolicy().getName().equalsIgnoreCase(name)) {
        return new Target(info.getPolicy(), replication, info.isEnabled());
      }
    }
    Stream<String> enabled =
        known.stream()
            .filter(ErasureCodingPolicyInfo::isEnabled)
            .map(info -> info.getPolicy().getName());
    throw new IOException(
        "%s has no policy '%s'. Give one of %s, or add it with hdfs ec -addPolicies."
            .formatted(
                fs.getUri(),
                name,
                Stream.concat(enabled, Stream.of(REPLICATION)).collect(joining(", "))));
  }

  /** For a file, or for the new files of a directory. */
  static String nameOf(HdfsFileStatus status) {
    ErasureCodingPolicy policy = status.getErasureCodingPolicy();
    return policy == null ? REPLICATION : policy.getName();
  }

  public String name() {
    return policy == null ? REPLICATION : policy.getName();
  }

  boolean isThatOf(HdfsFileStatus status) {
    return nameOf(status).equals(name());
  }

  /** The nodes that a write needs. */
  int width() {
    return policy == null ? replication : policy.getNumDataUnits() + policy.getNumParityUnits();
  }

  /** The racks that it needs to survive the loss of one. */
  int racks() {
    int losses = policy == null ? replication - 1 : policy.getNumParityUnits();
    return losses == 0 ? Integer.MAX_VALUE : (width() + losses - 1) / losses;
  }

  /** Empty if it is enabled. */
  public Optional<String> enablingCommand() {
    return isEnabled ? Optional.empty() : Optional.of("hdfs ec -enablePolicy -policy " + name());
  }

  /** Throws unless files can be written under it from here. An ordinary user cannot count nodes. */
  void requireUsable(Optional<Topology> nodes) throws IOException {
    if (!isEnabled) {
      throw new IOException(name() + " is disabled. Run: " + enablingCommand().orElseThrow());
    } else if (policy != null && !hasCoder(policy)) {
      throw new IOException("This JVM has no coder for " + name() + ". Run hadoop-ec doctor.");
    } else if (nodes.isPresent() && nodes.get().nodes() < width()) {
      throw new IOException(
          "%s needs %s DataNodes, and the cluster has %s in service. Add nodes, or %s."
              .formatted(
                  name(),
                  width(),
                  nodes.get().nodes(),
                  policy == null
                      ? "lower dfs.replication"
                      : "ask hadoop-ec survey for a policy that fits"));
    }
  }

  private static boolean hasCoder(ErasureCodingPolicy policy) {
    return Codecs.find(policy.getCodecName()).isPresent()
        ? Codecs.accepts(policy)
        : CodecUtil.hasCodec(policy.getCodecName());
  }

  /** The file's own, rounded up to whole cells. Hadoop's writer hangs on any other. */
  long blockSize(HdfsFileStatus file) {
    long cell = policy == null ? 1 : policy.getCellSize();
    return (file.getBlockSize() + cell - 1) / cell * cell;
  }

  Footprint footprint(HdfsFileStatus file) {
    return Footprint.of(policy, replication, blockSize(file), file.getLen());
  }

  /** Whether the file does not fill one stripe. */
  boolean isSmall(HdfsFileStatus file) {
    return policy != null && file.getLen() < (long) policy.getNumDataUnits() * policy.getCellSize();
  }
}
