package io.hadoopec.internal.hadoop;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSOutputStream;
import org.apache.hadoop.hdfs.DFSPacket;
import org.apache.hadoop.hdfs.DFSStripedOutputStream;
import org.apache.hadoop.hdfs.ExtensibleStripedOutputStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.datatransfer.PacketHeader;
import org.apache.hadoop.util.DataChecksum;
import org.apache.hadoop.util.Progressable;
import org.jspecify.annotations.Nullable;

/**
 * Hadoop's striped writer, without its two loops that move one byte at a time: parity into packets,
 * and zeros into the last stripe. What it sends, and all that it does about a failure, is Hadoop's.
 */
final class BulkOutputStream extends ExtensibleStripedOutputStream {
  private static final Field GROUP =
      Internals.field(DFSStripedOutputStream.class, "currentBlockGroup");
  private static final Field STRIPE = Internals.field(DFSStripedOutputStream.class, "cellBuffers");
  private static final Field CELLS = Internals.field(STRIPE.getType(), "buffers");
  private static final byte[] ZEROS = new byte[8 << 10];

  private final ErasureCodingPolicy policy;
  private final byte[] chunk;
  private boolean isClosing;

  private BulkOutputStream(
      DFSClient client,
      String path,
      HdfsFileStatus file,
      EnumSet<CreateFlag> flags,
      Progressable progress,
      DataChecksum checksum,
      String @Nullable [] favoredNodes)
      throws IOException {
    super(client, path, file, flags, progress, checksum, favoredNodes);
    policy = file.getErasureCodingPolicy();
    chunk = new byte[bytesPerChecksum];
  }

  /** Initializes this class, which throws a {@link LinkageError} if Hadoop lacks a field. */
  static void requireFit() {}

  /** Starts a stream for a file that the NameNode has just created, whatever its layout. */
  static DFSOutputStream open(
      DFSClient client,
      String path,
      HdfsFileStatus file,
      EnumSet<CreateFlag> flags,
      Progressable progress,
      DataChecksum checksum,
      String @Nullable [] favoredNodes)
      throws IOException {
    if (file.getErasureCodingPolicy() == null) {
      return replicated(client, path, file, flags, progress, checksum, favoredNodes);
    }
    BulkOutputStream stream =
        new BulkOutputStream(client, path, file, flags, progress, checksum, favoredNodes);
    stream.start();
    return stream;
  }

  @Override
  protected DFSPacket createPacket(
      int size, int chunks, long offsetInBlock, long number, boolean isLast)
      throws InterruptedIOException {
    try {
      byte[] storage = byteArrayManager.newByteArray(PacketHeader.PKT_MAX_HEADER_LEN + size);
      return new BulkPacket(
          storage, chunks, offsetInBlock, number, getChecksumSize(), isLast, chunk);
    } catch (InterruptedException e) {
      // As in Hadoop, the thread is not marked again.
      throw (InterruptedIOException)
          new InterruptedIOException("Interrupted while waiting for a packet").initCause(e);
    }
  }

  @Override
  protected synchronized void closeImpl() throws IOException {
    isClosing = true;
    super.closeImpl();
  }

  /** On closing, Hadoop calls this just before it pads. */
  @Override
  protected synchronized void flushBuffer() throws IOException {
    super.flushBuffer();
    if (isClosing && Internals.get(GROUP, this) instanceof ExtendedBlock group) {
      pad(group.getNumBytes() % ((long) policy.getCellSize() * policy.getNumDataUnits()));
    }
  }

  /** Leaves the cells as Hadoop's loop would, which then finds nothing to do. */
  private void pad(long stripeBytes) {
    int length = (int) Math.min(stripeBytes, policy.getCellSize());
    if (length > 0) {
      for (ByteBuffer cell : (ByteBuffer[]) Internals.get(CELLS, Internals.get(STRIPE, this))) {
        while (cell.position() < length) {
          cell.put(ZEROS, 0, Math.min(ZEROS.length, length - cell.position()));
        }
      }
    }
  }
}
