package io.hadoopec.internal.client;

import io.hadoopec.internal.coder.Codecs;
import java.io.IOException;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.fs.UnresolvedLinkException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;

/** Says why a policy cannot be used, where Hadoop would hang or name no cause. */
final class PolicyCheck {
  private PolicyCheck() {}

  /**
   * Comes before the NameNode makes the file, since that deletes the one that it overwrites.
   *
   * @param name the policy that was asked for, or null for the directory's
   */
  static void beforeCreating(DFSClient client, String path, long blockSize, @Nullable String name)
      throws IOException {
    Optional<ErasureCodingPolicy> policy =
        name == null || name.isEmpty() ? inherited(client, path) : named(client, name);
    if (policy.isPresent() && !policy.get().isReplicationPolicy()) {
      requireCoder(path, policy.get());
      requireWholeCells(path, policy.get().getCellSize(), blockSize);
    }
  }

  private static Optional<ErasureCodingPolicy> named(DFSClient client, String name)
      throws IOException {
    return Stream.of(client.getErasureCodingPolicies())
        .map(ErasureCodingPolicyInfo::getPolicy)
        .filter(policy -> policy.getName().equals(name))
        .findFirst();
  }

  /**
   * That of the nearest directory that exists. What is wrong with the path is for create to say.
   */
  private static Optional<ErasureCodingPolicy> inherited(DFSClient client, String path)
      throws IOException {
    try {
      for (int end = path.lastIndexOf('/'); end >= 0; end = path.lastIndexOf('/', end - 1)) {
        HdfsFileStatus status = client.getFileInfo(path.substring(0, Math.max(1, end)));
        if (status != null) {
          return Optional.ofNullable(status.isDirectory() ? status.getErasureCodingPolicy() : null);
        }
      }
      return Optional.empty();
    } catch (AccessControlException | UnresolvedLinkException e) {
      return Optional.empty();
    }
  }

  static void requireCoder(String path, ErasureCodingPolicy policy) throws IOException {
    String name = policy.getCodecName();
    if (!CodecUtil.hasCodec(name)) {
      throw new IOException(
          path
              + " needs the codec "
              + name
              + ", which Hadoop has not found in this JVM. It looks only once, so hadoop-ec.jar"
              + " belongs beside Hadoop's own jars: for Spark, in $SPARK_HOME/jars and not in --jars.");
    }
    try {
      if (Codecs.find(name).isPresent()) {
        Codecs.get(name).bytewise(policy.getNumDataUnits(), policy.getNumParityUnits());
      }
    } catch (IllegalArgumentException e) {
      throw new IOException(path + " cannot have " + policy.getName() + ". " + e.getMessage(), e);
    }
  }

  /** Hadoop's writer hangs at the end of a block that is not a whole number of cells. */
  static void requireWholeCells(String what, int cellSize, long blockSize) throws IOException {
    if (blockSize % cellSize != 0) {
      throw new IOException(
          "Nothing was written to "
              + what
              + ", because the policy's cell size, "
              + cellSize
              + ", does not divide the block size, "
              + blockSize
              + ". Change dfs.blocksize, or use another policy.");
    }
  }
}
