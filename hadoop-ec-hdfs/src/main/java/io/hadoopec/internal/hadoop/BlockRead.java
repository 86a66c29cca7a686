package io.hadoopec.internal.hadoop;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaIo.Outcome;
import io.hadoopec.internal.replica.ReplicaIo.Sink;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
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
import org.apache.hadoop.util.DirectBufferPool;
import org.jspecify.annotations.Nullable;

/**
 * One request for a range of a replica. Hadoop's own reader stops at the first bad checksum, keeps
 * the stored checksums to itself, and waits as long as the node takes. This one does none of that.
 */
final class BlockRead implements Transfer {
  private static final int REQUEST_BYTES = 512;
  private static final int BULK_BYTES = 256 << 10;
  private static final DirectBufferPool BULK_BUFFERS = new DirectBufferPool();
  private static final byte[] THANKS = thanks();

  /** A direct buffer that serves for the time of one {@link #read} up to this offset. */
  private record Loan(ByteBuffer buffer, long until) {}

  private final Transport transport;
  private final long start;
  private final long end;
  private final Executor dialing;
  private final Waiting waiting;
  private Replica replica;

  /**
   * The connection, once the request is on its way. It is null after it was closed or passed on.
   */
  private @Nullable CompletableFuture<Peer> request;

  private boolean isReused;
  private boolean isRenewed;
  private @Nullable Packets packets;
  private @Nullable DataChecksum checksum;
  private @Nullable Loan loan;

  /** Sends the request, and does not wait for the answer. */
  BlockRead(
      Transport transport,
      Replica replica,
      long from,
      long to,
      Executor dialing,
      LongConsumer onLatency) {
    this.transport = transport;
    this.replica = replica;
    this.dialing = dialing;
    start = from;
    end = to;
    waiting = new Waiting(transport.timeoutMillis(), onLatency);
    send(transport.idle().get(replica.node(), false));
  }

  /** The status after its length, which fits one byte. */
  private static byte[] thanks() {
    byte[] status =
        ClientReadStatusProto.newBuilder().setStatus(Status.SUCCESS).build().toByteArray();
    return ByteBuffer.allocate(1 + status.length).put((byte) status.length).put(status).array();
  }

  private void send(@Nullable Peer idle) {
    Replica asked = transport.renewals().current(replica);
    CompletableFuture<Peer> sent = new CompletableFuture<>();
    replica = asked;
    request = sent;
    isReused = idle != null;
    if (isReused) {
      ask(asked, idle, sent);
    } else {
      dialing.execute(() -> ask(asked, null, sent));
    }
  }

  private void ask(Replica asked, @Nullable Peer idle, CompletableFuture<Peer> sent) {
    Peer peer = idle;
    try {
      peer = peer != null ? peer : transport.connect(asked);
      new Sender(
              new DataOutputStream(new BufferedOutputStream(peer.getOutputStream(), REQUEST_BYTES)))
          .readBlock(
              asked.block(),
              asked.token(),
              transport.clientName(),
              start,
              end - start,
              true,
              transport.readCaching());
      peer = sent.complete(peer) ? null : peer;
    } catch (IOException | RuntimeException | Error e) {
      sent.completeExceptionally(e);
    } finally {
      IOUtils.closeStream(peer);
    }
  }

  @Override
  public long start() {
    return packets == null ? start : Math.max(start, packets.runStart());
  }

  @Override
  public long end() {
    return end;
  }

  @Override
  public Outcome next(long from, long to, Sink sink, long patience) throws InterruptedIOException {
    Interrupts.check();
    waiting.allow(patience);
    Outcome outcome;
    try {
      Outcome refusal = packets == null ? awaitAnswer(from) : null;
      outcome = refusal != null ? refusal : deliver(from, to, sink);
    } catch (Waiting.LateException e) {
      outcome = new Outcome(Ending.LATE, from, String.valueOf(e.getMessage()));
    } catch (IOException | IllegalArgumentException e) {
      Ending ending = e instanceof InterruptedIOException ? Ending.UNREACHABLE : Ending.BROKE;
      outcome = new Outcome(ending, from, e.toString());
    }
    if (outcome.ending() != Ending.COMPLETE) {
      close();
      Interrupts.check();
    }
    return outcome;
  }

  @Override
  public Outcome read(long from, long to, Sink sink, long patience) throws InterruptedIOException {
    ByteBuffer direct = BULK_BUFFERS.getBuffer(BULK_BYTES);
    loan = new Loan(direct, to);
    try {
      lendTo(packets);
      return Transfer.super.read(from, to, sink, patience);
    } finally {
      loan = null;
      if (packets != null) {
        packets.giveBack();
      }
      BULK_BUFFERS.returnBuffer(direct);
    }
  }

  private void lendTo(@Nullable Packets stream) {
    if (stream != null && loan != null) {
      stream.borrow(loan.buffer, loan.until);
    }
  }

  /** Returns null if the node is sending. It tries a new connection, and a new token, once each. */
  private @Nullable Outcome awaitAnswer(long from) throws IOException {
    Peer peer = null;
    BlockOpResponseProto answer;
    Packets stream;
    try {
      peer = waiting.forResult(requireNonNull(request));
      stream = new Packets(peer, waiting, start, end);
      lendTo(stream);
      answer = BlockOpResponseProto.parseFrom(PBHelperClient.vintPrefixed(stream));
    } catch (Waiting.LateException e) {
      throw e;
    } catch (IOException | IllegalArgumentException e) {
      boolean isSilent = e instanceof InterruptedIOException;
      if (isReused && !isSilent) {
        // The node may have hung up on the idle connection, which says nothing about the replica.
        return askAgain(from);
      }
      // A node that has too many transfers hangs up without a word. A SASL handshake uses the
      // token, and not every Hadoop says why one failed.
      Outcome failure = new Outcome(Ending.UNREACHABLE, from, e.toString());
      return peer != null || isSilent || e instanceof ConnectException ? failure : renew(failure);
    }
    if (answer.getStatus() == Status.SUCCESS) {
      accept(answer, stream);
      return null;
    }
    Outcome refusal =
        new Outcome(ending(answer), from, answer.getStatus() + " " + answer.getMessage());
    return answer.getStatus() == Status.ERROR_ACCESS_TOKEN ? renew(refusal) : refusal;
  }

  private @Nullable Outcome renew(Outcome refusal) throws IOException {
    Interrupts.check();
    try {
      if (isRenewed || !transport.renewals().renew(replica)) {
        return refusal;
      }
    } catch (IOException e) {
      Interrupts.check(e);
      String why = e.toString().lines().findFirst().orElse("");
      return new Outcome(
          Ending.UNREACHABLE, refusal.reached(), refusal.cause() + "; no new token: " + why);
    }
    isRenewed = true;
    return askAgain(refusal.reached());
  }

  private @Nullable Outcome askAgain(long from) throws IOException {
    Interrupts.check();
    close();
    send(null);
    return awaitAnswer(from);
  }

  private void accept(BlockOpResponseProto answer, Packets stream) throws IOException {
    DataChecksum kind =
        DataTransferProtoUtil.fromProto(answer.getReadOpChecksumInfo().getChecksum());
    long first = answer.getReadOpChecksumInfo().getChunkOffset();
    if (kind == null
        || kind.getBytesPerChecksum() > PacketReceiver.MAX_PACKET_SIZE
        || first < 0
        || first > start) {
      throw new IOException("The node's answer makes no sense: " + answer);
    }
    stream.startAt(first);
    checksum = kind;
    packets = stream;
  }

  /** The protocol has one status for all errors, so only the text tells a missing replica. */
  private static Ending ending(BlockOpResponseProto answer) {
    if (answer.getStatus() != Status.ERROR) {
      return Ending.UNREACHABLE;
    }
    return answer.getMessage().contains("ReplicaNotFoundException") ? Ending.ABSENT : Ending.BROKE;
  }

  private Outcome deliver(long from, long to, Sink sink) throws IOException {
    Packets stream = requireNonNull(packets);
    DataChecksum kind = requireNonNull(checksum);
    if (from < start() || to > end) {
      throw new IllegalStateException("Offsets " + from + " to " + to + " were not asked for");
    }
    sink.start(kind);
    if (from >= to) {
      return new Outcome(Ending.COMPLETE, from, "");
    }
    while (stream.runEnd() <= from) {
      stream.advance(kind);
    }
    if (request != null && stream.runEnd() >= end && stream.isBetweenPackets()) {
      finish(stream, request.join());
    }
    return new Outcome(Ending.COMPLETE, stream.deliver(from, to, sink), "");
  }

  /** Leaves the connection for the next request. The bytes are good even if that fails. */
  private void finish(Packets stream, Peer peer) throws Waiting.LateException {
    try {
      stream.finish();
      waiting.endStretch();
      peer.getOutputStream().write(THANKS);
      peer.getOutputStream().flush();
      peer.setReadTimeout(transport.timeoutMillis());
      request = null;
      transport.idle().put(replica.node(), peer);
    } catch (Waiting.LateException e) {
      // Or else each small read from this node would wait as long.
      throw e;
    } catch (IOException e) {
      close();
    }
  }

  @Override
  public void close() {
    CompletableFuture<Peer> open = request;
    request = null;
    if (open != null && !open.cancel(false) && !open.isCompletedExceptionally()) {
      IOUtils.closeStream(open.join());
    }
  }
}
