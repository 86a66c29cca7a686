package io.hadoopec.internal.webhdfs;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.stream.ChunkedInput;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.security.PrivilegedExceptionAction;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The bytes of a response, read as the connection takes them. Each read runs as the request's user,
 * because a stream may yet open a seal or a key, and would otherwise do so as the DataNode.
 */
final class Body implements ChunkedInput<ByteBuf> {
  private static final Logger LOG = LoggerFactory.getLogger(Body.class);
  private static final int CHUNK = 64 << 10;

  private final UserGroupInformation user = UserGroupInformation.getCurrentUser();
  private final String path;
  private final InputStream in;
  private final Closeable client;
  private final long length;
  private final byte[] chunk;
  private boolean isChunkFilled;
  private long sent;

  /** Reads the first chunk, whose failure can still get a status and a message. */
  Body(String path, InputStream in, long length, Closeable client) throws IOException {
    this.path = path;
    this.in = in;
    this.length = length;
    this.client = client;
    chunk = new byte[(int) Math.min(CHUNK, length)];
    fill();
  }

  private int nextSize() {
    return (int) Math.min(chunk.length, length - sent);
  }

  private int fill() throws IOException {
    if (!isChunkFilled) {
      IOUtils.readFully(in, chunk, 0, nextSize());
      isChunkFilled = true;
    }
    return nextSize();
  }

  @Override
  public @Nullable ByteBuf readChunk(ByteBufAllocator allocator)
      throws IOException, InterruptedException {
    if (isEndOfInput()) {
      return null;
    }
    try {
      int size = user.doAs((PrivilegedExceptionAction<Integer>) this::fill);
      isChunkFilled = false;
      sent += size;
      return allocator.ioBuffer(size).writeBytes(chunk, 0, size);
    } catch (IOException | RuntimeException e) {
      // The reader sees only that the connection has closed before the promised length.
      LOG.warn("WebHDFS broke off {} after {} of {} bytes", path, sent, length, e);
      throw e;
    }
  }

  @Override
  @Deprecated
  @SuppressWarnings("InlineMeSuggester")
  public @Nullable ByteBuf readChunk(ChannelHandlerContext context)
      throws IOException, InterruptedException {
    return readChunk(context.alloc());
  }

  @Override
  public boolean isEndOfInput() {
    return sent == length;
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public long progress() {
    return sent;
  }

  @Override
  public void close() {
    IOUtils.cleanupWithLogger(LOG, in, client);
  }
}
