package io.hadoopec.internal.replica;

import java.io.IOException;
import java.util.BitSet;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** Heals a DataNode's own replica from the other blocks of its group. */
@FunctionalInterface
public interface Mender {
  /**
   * Patches what it can, and returns whether the group could do without the replica where that is
   * damaged. It throws if the group cannot be found.
   *
   * @param bad the damaged units, or none if the replica cannot be patched
   */
  boolean mend(ExtendedBlock block, BitSet bad) throws IOException;
}
