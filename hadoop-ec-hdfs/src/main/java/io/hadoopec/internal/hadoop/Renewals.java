package io.hadoopec.internal.hadoop;

import io.hadoopec.internal.replica.Replica;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;

/** The block tokens that stand in for those that ran out during one pass over a block group. */
public final class Renewals {
  /** Makes a token to read a replica with. */
  @FunctionalInterface
  public interface Issuer {
    Token<BlockTokenIdentifier> issue(Replica replica) throws IOException;
  }

  private final Issuer issuer;
  private final Map<ExtendedBlock, Token<BlockTokenIdentifier>> tokens = new ConcurrentHashMap<>();

  public Renewals(Issuer issuer) {
    this.issuer = issuer;
  }

  /** The replica with its newest token. */
  Replica current(Replica replica) {
    return new Replica(
        replica.block(),
        replica.node(),
        replica.storageType(),
        tokens.getOrDefault(replica.block(), replica.token()));
  }

  /** Returns whether there is another token to try. */
  boolean renew(Replica refused) throws IOException {
    if (refused.token().getIdentifier().length == 0) {
      return false;
    }
    Token<BlockTokenIdentifier> token = issuer.issue(refused);
    tokens.put(refused.block(), token);
    return !token.equals(refused.token());
  }
}
