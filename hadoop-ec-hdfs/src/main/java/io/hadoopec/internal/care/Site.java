package io.hadoopec.internal.care;

import io.hadoopec.internal.hadoop.BlockTokens;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.recovery.Fetcher;
import io.hadoopec.internal.seal.SealStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;

/**
 * A cluster to work on.
 *
 * @param onBytes hears of all block traffic before it flows, and may hold it back
 * @param stagingDirectory a local directory for healed blocks on their way back
 */
public record Site(DistributedFileSystem fs, LongConsumer onBytes, Path stagingDirectory) {
  /** For work that moves no block. */
  public static Site forListing(DistributedFileSystem fs) {
    return new Site(fs, bytes -> {}, Path.of(""));
  }

  public DFSClient client() {
    return fs.getClient();
  }

  public SealStore seals() {
    return new SealStore(fs);
  }

  /** Throws unless this user may write seals and blocks. Only the superuser gets this answer. */
  public void requireSuperuser() throws IOException {
    try {
      client().getNamenode().getCurrentEditLogTxid();
    } catch (RemoteException e) {
      if (e.unwrapRemoteException() instanceof AccessControlException) {
        throw new AccessControlException(
            "Only the HDFS superuser can write seals and heal blocks.");
      }
      throw e;
    }
  }

  Transport transport() {
    return Transport.of(client(), BlockTokens.issuer(fs));
  }

  Fetcher newFetcher() {
    return new Fetcher(transport(), onBytes);
  }
}
