package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.datatransfer.DataTransferProtoUtil;
import org.apache.hadoop.hdfs.protocol.datatransfer.PacketReceiver;
import org.apache.hadoop.hdfs.protocol.datatransfer.Sender;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.BlockOpResponseProto;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.ClientReadStatusProto;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.Status;
import org.apache.hadoop.hdfs.protocolPB.PBHelperClient;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.DataChecksum;

/**
 * One request for a range of a replica. Hadoop's own reader stops at the first bad checksum and
 * keeps the stored checksums to itself. This one goes on, and hands them over.
 */
final class BlockRead {
  private final Replica replica;
  private final Sink sink;
  private long reached;
  private boolean isAnswered;
  private boolean mayBeRefused;

  private BlockRead(Replica replica, long from, Sink sink) {
    this.replica = replica;
    this.sink = sink;
    reached = from;
  }

  /** Tries a second time, with a new token, if the node may have refused the old one. */
  static Outcome read(Transport transport, Replica replica, long from, long to, Sink sink)
      throws InterruptedIOException {
    Interrupts.check();
    Renewals renewals = transport.renewals();
    BlockRead read = new BlockRead(renewals.current(replica), from, sink);
    Outcome outcome = read.attempt(transport, to);
    try {
      if (read.mayBeRefused && renewals.renew(read.replica)) {
        outcome = new BlockRead(renewals.current(replica), from, sink).attempt(transport, to);
      }
    } catch (IOException e) {
      String why = e.toString().lines().findFirst().orElse("");
      outcome = new Outcome(Ending.UNREACHABLE, from, outcome.cause() + "; no new token: " + why);
    }
    Interrupts.check();
    return outcome;
  }

  private Outcome attempt(Transport transport, long to) {
    long from = reached;
    Peer idle = transport.idle().get(replica.node(), false);
    if (idle != null) {
      Outcome outcome = over(idle, transport, to);
      // The node may have hung up on the idle connection, which says nothing about the replica.
      if (isAnswered || outcome.ending() != Ending.BROKE) {
        return outcome;
      }
    }
    try {
      Outcome outcome = over(transport.connect(replica), transport, to);
      // A node that has too many transfers hangs up without a word.
      return isAnswered ? outcome : new Outcome(Ending.UNREACHABLE, from, outcome.cause());
    } catch (IOException | IllegalArgumentException e) {
      // A SASL handshake uses the token, and not every Hadoop says why one failed.
      mayBeRefused = !(e instanceof ConnectException || e instanceof InterruptedIOException);
      return new Outcome(Ending.UNREACHABLE, from, e.toString());
    }
  }

  private Outcome over(Peer peer, Transport transport, long to) {
    boolean isReusable = false;
    try {
      Outcome outcome = request(transport, peer, to);
      isReusable = outcome.ending() == Ending.COMPLETE;
      return outcome;
    } catch (IOException | IllegalArgumentException e) {
      Ending ending = e instanceof InterruptedIOException ? Ending.UNREACHABLE : Ending.BROKE;
      return new Outcome(ending, reached, e.toString());
    } finally {
      if (isReusable) {
        transport.idle().put(replica.node(), peer);
      } else {
        IOUtils.closeStream(peer);
      }
    }
  }

  private Outcome request(Transport transport, Peer peer, long to) throws IOException {
    DataOutputStream out = new DataOutputStream(new BufferedOutputStream(peer.getOutputStream()));
    new Sender(out)
        .readBlock(
            replica.block(),
            replica.token(),
            transport.clientName(),
            reached,
            to - reached,
            true,
            transport.readCaching());
    InputStream in = new BufferedInputStream(peer.getInputStream());
    BlockOpResponseProto response = BlockOpResponseProto.parseFrom(PBHelperClient.vintPrefixed(in));
    isAnswered = true;
    mayBeRefused = response.getStatus() == Status.ERROR_ACCESS_TOKEN;
    if (response.getStatus() != Status.SUCCESS) {
      return new Outcome(
          ending(response), reached, response.getStatus() + " " + response.getMessage());
    }
    DataChecksum checksum =
        DataTransferProtoUtil.fromProto(response.getReadOpChecksumInfo().getChecksum());
    sink.start(checksum);
    long next = response.getReadOpChecksumInfo().getChunkOffset();
    try (PacketReceiver packets = new PacketReceiver(false)) {
      packets.receiveNextPacket(in);
      while (packets.getHeader().getDataLen() > 0) {
        if (packets.getHeader().getOffsetInBlock() != next) {
          throw new IOException("A packet is out of order: " + packets.getHeader());
        }
        Interrupts.check();
        deliver(next, packets.getDataSlice(), packets.getChecksumSlice(), checksum);
        next += packets.getHeader().getDataLen();
        reached = Math.max(reached, next);
        packets.receiveNextPacket(in);
      }
    }
    ClientReadStatusProto.newBuilder().setStatus(Status.SUCCESS).build().writeDelimitedTo(out);
    out.flush();
    return reached >= to
        ? new Outcome(Ending.COMPLETE, reached, "")
        : new Outcome(Ending.BROKE, reached, "The replica ends early");
  }

  /** The protocol has one status for all errors, so only the text tells a missing replica. */
  private static Ending ending(BlockOpResponseProto response) {
    if (response.getStatus() != Status.ERROR) {
      return Ending.UNREACHABLE;
    }
    return response.getMessage().contains("ReplicaNotFoundException")
        ? Ending.ABSENT
        : Ending.BROKE;
  }

  private void deliver(long offset, ByteBuffer data, ByteBuffer sums, DataChecksum checksum)
      throws IOException {
    if (sums.remaining() != checksum.getChecksumSize(data.remaining())) {
      throw new IOException(
          "A packet has " + sums.remaining() + " bytes of checksums for " + data.remaining());
    }
    sink.verify(offset, data, sums, checksum);
  }
}
