package io.hadoopec.internal.client;

import io.hadoopec.internal.coder.Codecs;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Internals;
import java.io.IOException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.erasurecode.CodecUtil;

/** Says why a policy cannot be used, where Hadoop would hang or name no cause. */
final class PolicyCheck {
  private PolicyCheck() {}

  /** One of Hadoop's ways of creating a file. */
  @FunctionalInterface
  interface Creation {
    DFSOutputStream run() throws IOException;
  }

  /**
   * Takes back a new file whose policy cannot be used. The check comes afterwards, since asking
   * first would cost every file, replicated ones too, another call to the NameNode.
   */
  static DFSOutputStream create(DFSClient client, String path, Creation creation)
      throws IOException {
    DFSOutputStream stream;
    try {
      stream = creation.run();
    } catch (RuntimeException noCoder) {
      HdfsFileStatus made = client.getFileInfo(path);
      if (made != null
          && made.isFile()
          && made.getLen() == 0
          && made.getErasureCodingPolicy() != null) {
        try {
          requireCoder(path, made.getErasureCodingPolicy());
        } catch (IOException e) {
          client.delete(StripedFile.inodePath(made.getFileId()), false);
          throw e;
        }
      }
      throw noCoder;
    }
    if (stream instanceof DFSStripedOutputStream striped) {
      try {
        requireUsable(path, striped);
      } catch (IOException e) {
        client.delete(StripedFile.inodePath(stream.getFileId()), false);
        throw e;
      }
    }
    return stream;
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
