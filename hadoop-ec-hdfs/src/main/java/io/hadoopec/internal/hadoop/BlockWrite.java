package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.function.LongConsumer;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.datatransfer.BlockConstructionStage;
import org.apache.hadoop.hdfs.protocol.datatransfer.PacketHeader;
import org.apache.hadoop.hdfs.protocol.datatransfer.Sender;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/** Writes a whole block to a DataNode, as another DataNode's rebuild does. */
final class BlockWrite implements ReplicaIo.Write {
  private static final int PACKET_BYTES = 64 << 10;

  /** This kind of write has no acknowledgements. A node that refuses it hangs up. */
  private static final Duration TIME_TO_REFUSE = Duration.ofMillis(300);

  private final Transport transport;
  private final Replica target;
  private final DataChecksum checksum;
  private final Peer peer;
  private final DataOutputStream out;
  private long offset;
  private long sequence;

  BlockWrite(Transport transport, Replica target, @Nullable String storageId, DataChecksum checksum)
      throws IOException {
    this.transport = transport;
    this.target = target;
    this.checksum = checksum;
    peer = transport.connect(target);
    out = new DataOutputStream(new BufferedOutputStream(peer.getOutputStream()));
    try {
      start(storageId);
    } catch (IOException e) {
      peer.close();
      throw e;
    }
  }

  private void start(@Nullable String storageId) throws IOException {
    new Sender(out)
        .writeBlock(
            target.block(),
            target.storageType(),
            target.token(),
            /* clientName= */ "",
            new DatanodeInfo[] {target.node()},
            new StorageType[] {target.storageType()},
            target.node(),
            BlockConstructionStage.PIPELINE_SETUP_CREATE,
            0,
            0,
            0,
            0,
            checksum,
            transport.writeCaching(),
            false,
            false,
            null,
            storageId,
            storageId == null ? new String[0] : new String[] {storageId});
  }

  @Override
  public void send(InputStream block, LongConsumer onBytes) throws IOException {
    int step = checksum.getBytesPerChecksum();
    byte[] data = new byte[Math.max(1, PACKET_BYTES / step) * step];
    for (int length; (length = block.readNBytes(data, 0, data.length)) > 0; ) {
      onBytes.accept(length);
      Interrupts.check();
      packet(data, length);
    }
    out.flush();
  }

  @Override
  public void checkAccepted() throws IOException {
    peer.setReadTimeout((int) TIME_TO_REFUSE.toMillis());
    if (hasHungUp()) {
      throw new IOException(target.node() + " refused the block; its disk may be full");
    }
  }

  @Override
  public void commit() throws IOException {
    packet(new byte[0], 0);
    out.flush();
    peer.setReadTimeout(transport.timeoutMillis());
    if (!hasHungUp()) {
      throw new IOException(target.node() + " did not finish the block");
    }
  }

  private boolean hasHungUp() throws IOException {
    try {
      peer.getInputStream().read();
      return true;
    } catch (SocketTimeoutException stillListening) {
      return false;
    }
  }

  /** An empty packet ends the block. */
  private void packet(byte[] data, int length) throws IOException {
    boolean isLast = length == 0;
    byte[] sums = new byte[isLast ? 0 : checksum.getChecksumSize(length)];
    checksum.calculateChunkedSums(data, 0, length, sums, 0);
    new PacketHeader(
            Integer.BYTES + sums.length + length,
            offset,
            sequence++,
            isLast,
            length,
            /* syncBlock= */ isLast)
        .write(out);
    out.write(sums);
    out.write(data, 0, length);
    offset += length;
  }

  @Override
  public void close() throws IOException {
    peer.close();
  }
}
