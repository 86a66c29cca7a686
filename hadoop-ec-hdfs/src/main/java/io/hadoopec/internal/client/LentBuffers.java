package io.hadoopec.internal.client;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.IdentityHashMap;
import org.apache.hadoop.fs.ByteBufferUtil;
import org.apache.hadoop.io.ByteBufferPool;
import org.jspecify.annotations.Nullable;

/** The zero-copy reads of a stream that cannot map its file, and so copies. */
final class LentBuffers {
  private final IdentityHashMap<ByteBuffer, ByteBufferPool> pools = new IdentityHashMap<>(1);

  @Nullable ByteBuffer read(InputStream stream, ByteBufferPool pool, int maxLength)
      throws IOException {
    ByteBuffer buffer = ByteBufferUtil.fallbackRead(stream, pool, maxLength);
    if (buffer != null) {
      pools.put(buffer, pool);
    }
    return buffer;
  }

  /** Returns false for a buffer that is not from here. */
  boolean release(ByteBuffer buffer) {
    ByteBufferPool pool = pools.remove(buffer);
    if (pool != null) {
      pool.putBuffer(buffer);
    }
    return pool != null;
  }
}
