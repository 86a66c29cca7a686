package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.replica.Replica;
import java.io.DataOutputStream;
import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.datatransfer.DataTransferProtoUtil;
import org.apache.hadoop.hdfs.protocol.datatransfer.IOStreamPair;
import org.apache.hadoop.hdfs.protocol.datatransfer.Sender;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.BlockOpResponseProto;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.OpBlockChecksumResponseProto;
import org.apache.hadoop.hdfs.protocolPB.PBHelperClient;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;
import org.apache.hadoop.util.DataChecksum;

/** Asks a DataNode for the digest of the CRCs that it stores beside a replica. */
public final class BlockChecksums {
  /** Connects, and goes through whatever handshake the cluster asks for. */
  @FunctionalInterface
  public interface Connector {
    IOStreamPair connect(DatanodeInfo node, int timeoutMillis, Token<BlockTokenIdentifier> token)
        throws IOException;
  }

  /** What a block was written with: one CRC of this type for each chunk. */
  public record Crcs(DataChecksum.Type type, int chunkBytes) {
    /** How many a block of this length has. */
    public long count(long length) {
      return type.size == 0 ? 0 : (length + chunkBytes - 1) / chunkBytes;
    }
  }

  /** An MD5, or a run of composed CRCs, as the options asked. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Digest(Crcs crcs, byte[] bytes) {}

  private final Connector connector;

  public BlockChecksums(Connector connector) {
    this.connector = connector;
  }

  /** The digest of the replica's first {@code length} bytes. */
  public Digest ask(Replica replica, long length, BlockChecksumOptions options, int timeoutMillis)
      throws IOException {
    ExtendedBlock prefix = new ExtendedBlock(replica.block());
    prefix.setNumBytes(length);
    OpBlockChecksumResponseProto answer;
    try (IOStreamPair node = connector.connect(replica.node(), timeoutMillis, replica.token())) {
      new Sender(new DataOutputStream(node.out)).blockChecksum(prefix, replica.token(), options);
      BlockOpResponseProto response =
          BlockOpResponseProto.parseFrom(PBHelperClient.vintPrefixed(node.in));
      DataTransferProtoUtil.checkBlockOpStatus(response, "for the checksum of " + prefix);
      answer = response.getChecksumResponse();
    }
    Crcs crcs = new Crcs(PBHelperClient.convert(answer.getCrcType()), answer.getBytesPerCrc());
    // A node digests whatever is in a replica's file of checksums, even if that has been cut short.
    if (crcs.chunkBytes() <= 0
        || answer.getCrcPerBlock() != crcs.count(replica.block().getNumBytes())) {
      throw new IOException("The checksums of " + prefix + " do not fit its length");
    }
    return new Digest(crcs, answer.getBlockChecksum().toByteArray());
  }
}
