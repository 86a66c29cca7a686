package io.hadoopec.internal.hadoop;

import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import org.apache.hadoop.hdfs.DFSStripedInputStream;
import org.apache.hadoop.io.ByteBufferPool;
import org.apache.hadoop.io.ElasticByteBufferPool;
import org.apache.hadoop.util.VersionInfo;
import org.jspecify.annotations.Nullable;

/**
 * Guards the pool of buffers that all striped streams of a JVM share.
 *
 * <p>When a positional read of Hadoop's fails, it returns its buffer to that pool while its other
 * transfers still write to it. The next stream to take the buffer then returns their bytes as its
 * own. Hadoop has no hook there, so this stands in for the maps in which the pool keeps its
 * buffers.
 */
public final class StripeBuffers {
  /** A read through Hadoop's striped stream. */
  @FunctionalInterface
  public interface Read {
    void run() throws IOException;
  }

  private static final ThreadLocal<@Nullable List<ByteBuffer>> HELD = new ThreadLocal<>();
  private static final ByteBufferPool POOL = takeOver();

  private StripeBuffers() {}

  /** The buffers that the read gives back reach the pool only once it has succeeded. */
  public static void holdDuring(Read read) throws IOException {
    List<ByteBuffer> held = new ArrayList<>();
    HELD.set(held);
    try {
      read.run();
    } finally {
      HELD.remove();
    }
    held.forEach(POOL::putBuffer);
  }

  private static ByteBufferPool takeOver() {
    try {
      ByteBufferPool pool =
          (ByteBufferPool) field(DFSStripedInputStream.class, "BUFFER_POOL").get(null);
      synchronized (pool) {
        field(ElasticByteBufferPool.class, "buffers").set(pool, new Shelf());
        field(ElasticByteBufferPool.class, "directBuffers").set(pool, new Shelf());
      }
      return pool;
    } catch (ReflectiveOperationException | IllegalArgumentException e) {
      throw new LinkageError(
          "hadoop-ec's client does not fit the buffer pool of Hadoop " + VersionInfo.getVersion(),
          e);
    }
  }

  private static Field field(Class<?> owner, String name) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static final class Shelf extends TreeMap<Object, ByteBuffer> {
    private static final long serialVersionUID = 1;

    @Override
    public @Nullable ByteBuffer put(Object key, ByteBuffer buffer) {
      List<ByteBuffer> held = HELD.get();
      if (held == null) {
        return super.put(key, buffer);
      }
      held.add(buffer);
      return null;
    }
  }
}
