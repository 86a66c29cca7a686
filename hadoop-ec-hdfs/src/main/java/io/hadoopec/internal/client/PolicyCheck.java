package io.hadoopec.internal.client;

import io.hadoopec.internal.coder.Codecs;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Internals;
import java.io.IOException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.jspecify.annotations.Nullable;

/** Says why a policy cannot be used, where Hadoop would hang or name no cause. */
final class PolicyCheck {
  private PolicyCheck() {}

  /** One of Hadoop's ways of making a stream. Without a coder it throws a bare RuntimeException. */
  @FunctionalInterface
  interface Opening<T> {
    T run() throws IOException;
  }

  @FunctionalInterface
  private interface Requirement {
    void check() throws IOException;
  }

  static DFSInputStream open(DFSClient client, String path, Opening<DFSInputStream> opening)
      throws IOException {
    try {
      return opening.run();
    } catch (RuntimeException noCoder) {
      HdfsFileStatus file = stripedFile(client, path);
      if (file != null) {
        requireCoder(path, file.getErasureCodingPolicy());
      }
      throw noCoder;
    }
  }

  /**
   * Takes back a new file whose policy cannot be used. The check comes afterwards, since asking
   * first would cost every file, replicated ones too, another call to the NameNode.
   */
  static DFSOutputStream create(DFSClient client, String path, Opening<DFSOutputStream> creation)
      throws IOException {
    DFSOutputStream stream;
    try {
      stream = creation.run();
    } catch (RuntimeException noCoder) {
      HdfsFileStatus made = stripedFile(client, path);
      if (made != null && made.getLen() == 0) {
        deleteUnless(
            client, made.getFileId(), () -> requireCoder(path, made.getErasureCodingPolicy()));
      }
      throw noCoder;
    }
    if (stream instanceof DFSStripedOutputStream striped) {
      deleteUnless(client, stream.getFileId(), () -> requireUsable(path, striped));
    }
    return stream;
  }

  private static @Nullable HdfsFileStatus stripedFile(DFSClient client, String path)
      throws IOException {
    HdfsFileStatus status = client.getFileInfo(path);
    return status != null && status.isFile() && status.getErasureCodingPolicy() != null
        ? status
        : null;
  }

  private static void deleteUnless(DFSClient client, long fileId, Requirement requirement)
      throws IOException {
    try {
      requirement.check();
    } catch (IOException e) {
      client.delete(StripedFile.inodePath(fileId), false);
      throw e;
    }
  }

  /** Closes a stream that it refuses. */
  static void requireUsable(String what, DFSStripedOutputStream stream) throws IOException {
    ErasureCodingPolicy policy = Internals.policy(stream);
    try {
      requireCoder(what, policy);
      requireWholeCells(what, policy.getCellSize(), Internals.blockSize(stream));
    } catch (IOException e) {
      stream.close();
      throw e;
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
    try {
      if (Codecs.find(name).isPresent()) {
        Codecs.get(name).bytewise(policy.getNumDataUnits(), policy.getNumParityUnits());
      }
    } catch (IllegalArgumentException e) {
      throw new IOException(path + " cannot have " + policy.getName() + ". " + e.getMessage(), e);
    }
  }

  /** Hadoop's writer hangs at the end of a block that is not a whole number of cells. */
  private static void requireWholeCells(String what, int cellSize, long blockSize)
      throws IOException {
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
