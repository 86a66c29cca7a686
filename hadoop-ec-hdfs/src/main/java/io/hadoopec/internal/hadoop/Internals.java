package io.hadoopec.internal.hadoop;

import java.lang.reflect.Field;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.util.VersionInfo;

/** The three fields of Hadoop's that no public method reaches. */
public final class Internals {
  private static final Field CLIENT = field(DistributedFileSystem.class, "dfs");
  private static final Field PATH = field(DFSInputStream.class, "src");
  private static final Field POLICY = field(DFSStripedInputStream.class, "ecPolicy");

  private Internals() {}

  public static void setClient(DistributedFileSystem fs, DFSClient client) {
    try {
      CLIENT.set(fs, client);
    } catch (IllegalAccessException e) {
      throw unknownHadoop(e);
    }
  }

  public static String path(DFSInputStream stream) {
    return (String) get(PATH, stream);
  }

  public static ErasureCodingPolicy policy(DFSStripedInputStream stream) {
    return (ErasureCodingPolicy) get(POLICY, stream);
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
            + ". Remove fs.hdfs.impl from core-site.xml.",
        cause);
  }
}
