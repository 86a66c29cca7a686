package io.hadoopec.internal.client;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import org.apache.hadoop.fs.ReadOption;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.ExtensibleInputStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.io.ByteBufferPool;
import org.jspecify.annotations.Nullable;

/**
 * Hadoop's stream of a replicated file, which reads on when the file is converted. Hadoop's own
 * asks for more locations by path, and would take the first block of a group for the whole group.
 */
final class ReplicatedInputStream extends ExtensibleInputStream implements Successor.Followed {
  /** Ends a read at once. An {@link IOException} would be taken for a node's fault. */
  private static final class Replaced extends UncheckedIOException {
    private static final long serialVersionUID = 1;

    Replaced() {
      super(LocatedInputStream.moved());
    }
  }

  private final Successor successor;
  private final LentBuffers lent = new LentBuffers();

  private ReplicatedInputStream(
      DistributedFileSystem fs, String path, boolean verifies, LocatedBlocks blocks)
      throws IOException {
    super(fs.getClient(), path, verifies, blocks);
    successor = new Successor(fs, path, locatedBlocks);
  }

  /** The return type keeps callers from loading this class before its base class is defined. */
  static DFSInputStream of(
      DistributedFileSystem fs, String path, boolean verifies, LocatedBlocks blocks)
      throws IOException {
    return new ReplicatedInputStream(fs, path, verifies, blocks);
  }

  @Override
  public Successor successor() {
    return successor;
  }

  @Override
  protected BlockReader getBlockReader(
      LocatedBlock block,
      long offset,
      long length,
      InetSocketAddress address,
      StorageType storage,
      DatanodeInfo node)
      throws IOException {
    if (block.isStriped() || successor.mayHaveOtherKey(block)) {
      throw replaced();
    }
    return super.getBlockReader(block, offset, length, address, storage, node);
  }

  /** The caller keeps its offset within the block. */
  @Override
  protected LocatedBlock refreshLocatedBlock(LocatedBlock block) throws IOException {
    LocatedBlock now = super.refreshLocatedBlock(block);
    if (now.getStartOffset() != block.getStartOffset()) {
      throw replaced();
    }
    return now;
  }

  /** A sequential read has noted the end of a block by now, which a seek takes to have a reader. */
  private Replaced replaced() {
    if (Thread.holdsLock(this)) {
      leaveBlock();
    }
    return new Replaced();
  }

  private void leaveBlock() {
    closeCurrentBlockReaders();
    blockEnd = -1;
  }

  @Override
  public synchronized int read(byte[] bytes, int offset, int length) throws IOException {
    validatePositionedReadArgs(pos, bytes, offset, length);
    if (!successor.isFound()) {
      try {
        return super.read(bytes, offset, length);
      } catch (IOException | RuntimeException | AssertionError e) {
        if (!isConverted(e)) {
          throw e;
        }
      }
    }
    return read(ByteBuffer.wrap(bytes, offset, length));
  }

  @Override
  public synchronized int read(ByteBuffer target) throws IOException {
    if (!successor.isFound()) {
      int mark = target.position();
      try {
        return super.read(target);
      } catch (IOException | RuntimeException | AssertionError e) {
        if (!isConverted(e)) {
          throw e;
        }
        target.position(mark);
      }
    }
    leaveBlock();
    return successor.readOn(this, target);
  }

  @Override
  public int read(long at, byte[] bytes, int offset, int length) throws IOException {
    validatePositionedReadArgs(at, bytes, offset, length);
    return read(at, ByteBuffer.wrap(bytes, offset, length));
  }

  @Override
  public int read(long at, ByteBuffer target) throws IOException {
    if (!successor.isFound()) {
      int mark = target.position();
      try {
        return super.read(at, target);
      } catch (IOException | RuntimeException | AssertionError e) {
        if (!isConverted(e)) {
          throw e;
        }
        target.position(mark);
      }
    }
    return successor.read(at, target);
  }

  @Override
  public synchronized @Nullable ByteBuffer read(
      ByteBufferPool pool, int maxLength, EnumSet<ReadOption> options) throws IOException {
    if (!successor.isFound()) {
      try {
        return super.read(pool, maxLength, options);
      } catch (IOException | RuntimeException | AssertionError e) {
        if (!isConverted(e)) {
          throw e;
        }
      }
    }
    return lent.read(this, pool, maxLength);
  }

  @Override
  public synchronized void releaseBuffer(ByteBuffer buffer) {
    if (!lent.release(buffer)) {
      super.releaseBuffer(buffer);
    }
  }

  /** Hadoop asserts that old and new locations fit together, which a conversion's do not. */
  private boolean isConverted(Throwable failure) throws IOException {
    boolean isFound = successor.find(failure);
    if (!isFound && failure instanceof Replaced replaced) {
      throw replaced.getCause();
    }
    return isFound;
  }

  @Override
  public synchronized boolean seekToNewSource(long position) throws IOException {
    try {
      return !successor.isFound() && super.seekToNewSource(position);
    } catch (Replaced e) {
      throw e.getCause();
    }
  }

  @Override
  public synchronized void unbuffer() {
    super.unbuffer();
    successor.unbuffer();
  }

  @Override
  public synchronized void close() throws IOException {
    successor.close();
    super.close();
  }
}
