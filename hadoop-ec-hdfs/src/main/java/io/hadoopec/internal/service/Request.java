package io.hadoopec.internal.service;

import java.nio.ByteBuffer;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;

/** One call to the service. */
public record Request(
    Op op,
    ExtendedBlock block,
    boolean isRetired,
    Token<BlockTokenIdentifier> token,
    ByteBuffer arguments) {
  /** Each travels as its code. */
  public enum Op {
    /** Succeeds if the service would serve this connection. It carries no token. */
    HELLO(0),
    ASK(1),
    PATCH(2),
    REINSTATE(3),
    RETIRE(4),
    HINT(5),
    /** Its block names only the pool. */
    REPORT(6),
    KEEP(7);

    final byte code;

    Op(int code) {
      this.code = (byte) code;
    }

    public boolean isForReaders() {
      return this == ASK || this == HINT;
    }
  }
}
