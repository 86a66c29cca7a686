package io.hadoopec.internal.hadoop;

import java.lang.reflect.Field;
import org.apache.hadoop.fs.Hdfs;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.util.VersionInfo;

/** The fields of Hadoop's that no public method reaches. */
public final class Internals {
  private static final Field CLIENT = field(DistributedFileSystem.class, "dfs");
  private static final Field CONTEXT_CLIENT = field(Hdfs.class, "dfs");
  private static final Field WRITE_POLICY = field(DFSStripedOutputStream.class, "ecPolicy");
  private static final Field BLOCK_SIZE = field(DFSOutputStream.class, "blockSize");

  private Internals() {}

  /** Returns the client that it had. */
  public static DFSClient swapClient(DistributedFileSystem fs, DFSClient client) {
    return (DFSClient) swap(CLIENT, fs, client);
  }

  public static DFSClient swapClient(Hdfs fs, DFSClient client) {
    return (DFSClient) swap(CONTEXT_CLIENT, fs, client);
  }

  private static Object swap(Field field, Object owner, Object value) {
    Object old = get(field, owner);
    try {
      field.set(owner, value);
    } catch (IllegalAccessException e) {
      throw unknownHadoop(e);
    }
    return old;
  }

  public static ErasureCodingPolicy policy(DFSStripedOutputStream stream) {
    return (ErasureCodingPolicy) get(WRITE_POLICY, stream);
  }

  public static long blockSize(DFSOutputStream stream) {
    return (Long) get(BLOCK_SIZE, stream);
  }

  static Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw unknownHadoop(e);
    }
  }

  static Field field(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException e) {
      throw unknownHadoop(e);
    }
  }

  static LinkageError unknownHadoop(Exception cause) {
    return new LinkageError(
        "hadoop-ec's client does not fit Hadoop "
            + VersionInfo.getVersion()
            + ". Remove fs.hdfs.impl and fs.AbstractFileSystem.hdfs.impl from core-site.xml.",
        cause);
  }
}
