package io.hadoopec.internal.replica;

import java.io.IOException;
import java.util.BitSet;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** Heals a DataNode's own replica from the other blocks of its group. */
@FunctionalInterface
public interface Mender {
  /**
   * What a try has shown.
   *
   * @param path of the replica's file
   * @param isSpare whether the group could do without the replica where that is damaged
   */
  record Insight(String path, boolean isSpare) {}

  /**
   * Patches what it can. It throws if the group cannot be found.
   *
   * @param bad the damaged units, or none if the replica cannot be patched
   */
  Insight mend(ExtendedBlock block, BitSet bad) throws IOException;
}
