package io.hadoopec.internal.client;

import io.hadoopec.Codec;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.entry.JavaVersion;
import io.hadoopec.internal.hadoop.Internals;
import io.hadoopec.internal.kernel.Kernels;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.UnresolvedLinkException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;

/** Says why a policy cannot be used, where Hadoop would hang or name no cause. For Java 8. */
public final class PolicyCheck {
  private PolicyCheck() {}

  /** For a file that Hadoop has failed to open with a bare RuntimeException. */
  static void explain(DFSClient client, String path) throws IOException {
    HdfsFileStatus file = client.getFileInfo(path);
    if (file != null && file.isFile() && file.getErasureCodingPolicy() != null) {
      requireCoder(path, file.getErasureCodingPolicy());
    }
  }

  /**
   * Asks which policy a new file would get. Once the NameNode has made it, the file that it
   * overwrites is gone.
   *
   * @param mayAppend whether a file that exists is appended to, and not overwritten
   * @param named the policy that the caller asks for, or null for that of the directory
   * @return whether a new file is expected to be striped
   */
  public static boolean beforeCreate(
      DFSClient client,
      String path,
      Set<CreateFlag> flags,
      boolean mayAppend,
      @Nullable String named,
      long blockSize)
      throws IOException {
    if (flags.contains(CreateFlag.SHOULD_REPLICATE)) {
      return false;
    }
    ErasureCodingPolicy policy;
    try {
      policy =
          named == null || named.isEmpty()
              ? inherited(client, path, mayAppend)
              : named(client, named);
    } catch (AccessControlException | UnresolvedLinkException | RemoteException e) {
      // The create meets the same refusal, and words it as the caller expects.
      return false;
    }
    if (policy != null) {
      requireUsable(path, policy, blockSize);
    }
    return policy != null;
  }

  /** Null also for a file that is there to append to, which is checked once it is open. */
  private static @Nullable ErasureCodingPolicy inherited(
      DFSClient client, String path, boolean mayAppend) throws IOException {
    if (mayAppend && client.exists(path)) {
      return null;
    }
    for (String above = path; above.length() > 1 && above.startsWith("/"); ) {
      above = above.substring(0, Math.max(1, above.lastIndexOf('/')));
      HdfsFileStatus directory = client.getFileInfo(above);
      if (directory != null) {
        return directory.isDirectory() ? directory.getErasureCodingPolicy() : null;
      }
    }
    return null;
  }

  private static @Nullable ErasureCodingPolicy named(DFSClient client, String name)
      throws IOException {
    for (ErasureCodingPolicyInfo info : client.getErasureCodingPolicies()) {
      if (info.getPolicy().getName().equals(name)) {
        return info.getPolicy();
      }
    }
    return null;
  }

  /**
   * For an append, and for a policy that was set just after {@link #beforeCreate}. It closes a
   * stream that it refuses, and leaves the file: behind a Router, nothing names it for sure.
   */
  static void requireUsable(DFSStripedOutputStream stream) throws IOException {
    try {
      requireUsable("the file", Internals.policy(stream), Internals.blockSize(stream));
    } catch (IOException e) {
      stream.close();
      throw e;
    }
  }

  private static void requireUsable(String path, ErasureCodingPolicy policy, long blockSize)
      throws IOException {
    requireCoder(path, policy);
    // Hadoop's writer hangs at the end of a block that is not a whole number of cells.
    if (blockSize % policy.getCellSize() != 0) {
      throw new IOException(
          "Nothing was written to "
              + path
              + ", because the policy's cell size, "
              + policy.getCellSize()
              + ", does not divide the block size, "
              + blockSize
              + ". Change dfs.blocksize, or use another policy.");
    }
  }

  private static void requireCoder(String path, ErasureCodingPolicy policy) throws IOException {
    String name = policy.getCodecName();
    if (!CodecUtil.hasCodec(name)) {
      throw new IOException(
          path
              + " needs the codec "
              + name
              + ", which Hadoop has not found in this JVM. It looks only once, so hadoop-ec.jar"
              + " belongs beside Hadoop's own jars: for Spark, in $SPARK_HOME/jars and not in --jars.");
    }
    List<RawErasureCoderFactory> coders = CodecRegistry.getInstance().getCoders(name);
    if (!JavaVersion.isSupported()) {
      if (coders.stream().allMatch(Codec.class::isInstance)) {
        throw new IOException(path + " has " + policy.getName() + ". " + JavaVersion.tooOld());
      }
      return;
    }
    try {
      if (Codecs.find(name).isPresent()) {
        Codecs.coding(policy);
        // This throws in a JVM that cannot code.
        Kernels.get();
      }
    } catch (IllegalArgumentException e) {
      throw new IOException(path + " cannot have " + policy.getName() + ". " + e.getMessage(), e);
    }
  }
}
