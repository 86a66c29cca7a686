package io.hadoopec.internal.hadoop;

import java.lang.reflect.Field;
import java.util.List;
import org.apache.hadoop.fs.Hdfs;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.util.VersionInfo;

/** The fields of Hadoop's that no public method reaches. */
public final class Internals {
  private static final Field CLIENT = field(DistributedFileSystem.class, "dfs");
  private static final Field PATH = field(DFSInputStream.class, "src");
  private static final Field POLICY = field(DFSStripedInputStream.class, "ecPolicy");
  private static final Field BLOCKS = field(DFSInputStream.class, "locatedBlocks");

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

  public static String path(DFSInputStream stream) {
    return (String) get(PATH, stream);
  }

  public static ErasureCodingPolicy policy(DFSStripedInputStream stream) {
    return (ErasureCodingPolicy) get(POLICY, stream);
  }

  /** The first few block groups, which came with the opening of the file. Takes no call. */
  public static List<LocatedBlock> firstGroups(DFSInputStream stream) {
    return List.copyOf(((LocatedBlocks) get(BLOCKS, stream)).getLocatedBlocks());
  }

  /**
   * The bytes in complete block groups. Hadoop takes the length of a group that is being written
   * from its first block alone, and then decodes the other blocks' cells as if they were zeros.
   */
  public static long completeLength(DFSInputStream stream) {
    return ((LocatedBlocks) get(BLOCKS, stream)).getFileLength();
  }

  private static Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw unknownHadoop(e);
    }
  }

  private static Field field(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException e) {
      throw unknownHadoop(e);
    }
  }

  private static LinkageError unknownHadoop(ReflectiveOperationException cause) {
    return new LinkageError(
        "hadoop-ec's client does not fit Hadoop "
            + VersionInfo.getVersion()
            + ". Remove fs.hdfs.impl and fs.AbstractFileSystem.hdfs.impl from core-site.xml.",
        cause);
  }
}
