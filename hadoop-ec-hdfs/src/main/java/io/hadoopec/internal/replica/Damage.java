package io.hadoopec.internal.replica;

import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/**
 * Damage that a DataNode has confirmed in one of its own replicas.
 *
 * @param serial the node's time in microseconds, which rises with each change
 * @param path of its file, or empty if the node has not found that out
 * @param sectors the units of 512 bytes that were bad. 0 if the replica is cut short or unreadable.
 */
public record Damage(long serial, ExtendedBlock block, String path, int sectors, Fate fate) {
  /**
   * Set to false, readers give no hints, and a DataNode reports its own damage as Hadoop's does.
   */
  public static final String HEALS_ON_READ = "hadoop.ec.heal-on-read";

  /** What became of it. Each travels as its place in this list. */
  public enum Fate {
    /** It was healed in place. */
    MENDED,
    /** The NameNode was told, and has it replaced. */
    REPORTED,
    /** The parity that can be reached is not enough. The node keeps it, and tries again. */
    WAITING
  }

  /**
   * A node's answer to a guard.
   *
   * @param savedByRebuilds bytes that did not cross the network, since the node started
   * @param savedByChecks likewise, for the blocks that it took fingerprints of
   */
  public record Report(long savedByRebuilds, long savedByChecks, List<Damage> damage) {}

  public static boolean healsOnRead(Configuration conf) {
    return conf.getBoolean(HEALS_ON_READ, true);
  }
}
