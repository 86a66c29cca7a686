package io.hadoopec.internal.convert;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.convert.Request.Flag;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.server.namenode.ErasureCodingPolicyManager;

/**
 * Which files a request leaves alone, as far as their entries in a listing tell.
 *
 * @param hasOurClient whether the site's settings give its readers our client
 * @param locatedAtOpen how much of a file Hadoop's own client is taken to locate when it opens it
 */
record Criteria(Request request, Target target, boolean hasOurClient, long locatedAtOpen) {
  /** For a reader that does not go by the site's settings. */
  static final long DEFAULT_PREFETCH = 10 * HdfsClientConfigKeys.DFS_BLOCK_SIZE_DEFAULT;

  /** The NameNode notes an access at most once an hour. */
  private static final Duration IN_USE = Duration.ofHours(2);

  static Criteria of(DistributedFileSystem site, Request request) throws IOException {
    boolean isOurs = site instanceof HadoopEcFileSystem;
    long prefetch = isOurs ? DEFAULT_PREFETCH : site.getClient().getConf().getPrefetchSize();
    return new Criteria(
        request,
        Target.named(site, request.policy()),
        isOurs,
        Math.min(prefetch, DEFAULT_PREFETCH));
  }

  /** By what the user asked for. */
  Optional<Skip> unwanted(HdfsFileStatus file, long now) {
    if (target.isThatOf(file)) {
      return Optional.of(Skip.ALREADY);
    } else if (request.olderThanMillis() > 0
        && now - file.getModificationTime() < request.olderThanMillis()) {
      return Optional.of(Skip.YOUNG);
    }
    return file.getLen() < request.minBytes() ? Optional.of(Skip.SMALL) : Optional.empty();
  }

  /** By what would be worse afterwards. */
  Optional<Skip> unwise(HdfsFileStatus file, long now) {
    if (file.getErasureCodingPolicy() == null) {
      if (!request.has(Flag.EVEN_IF_LARGER)
          && target.footprint(file).rawBytes() > Footprint.of(file).rawBytes()) {
        return Optional.of(Skip.LARGER);
      } else if (!canBeStriped(file.getStoragePolicy())) {
        return Optional.of(Skip.STORAGE_POLICY);
      }
    }
    return isInUse(file, now) ? Optional.of(Skip.IN_USE) : Optional.empty();
  }

  private static boolean canBeStriped(byte storagePolicy) {
    return storagePolicy == 0
        || ErasureCodingPolicyManager.checkStoragePolicySuitableForECStripedMode(storagePolicy);
  }

  /**
   * Hadoop's client asks for locations by path, and reads the answer by the old layout, which can
   * give wrong bytes. It asks for what it has not located yet, and for any group that fails. A new
   * file's access time is that of its creation.
   */
  private boolean isInUse(HdfsFileStatus file, long now) {
    boolean staysStriped = file.getErasureCodingPolicy() != null && target.policy() != null;
    return !request.has(Flag.EVEN_IF_IN_USE)
        && (file.getLen() > locatedAtOpen || (staysStriped && !hasOurClient))
        && file.getAccessTime() > file.getModificationTime()
        && now - file.getAccessTime() < IN_USE.toMillis();
  }
}
