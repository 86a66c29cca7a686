package io.hadoopec.internal.testcluster;

import java.nio.file.Path;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * One block on the disk of a running DataNode. A replicated one has group 0 and index 0.
 *
 * @param group counts the file's block groups from 0
 * @param index the block's place in its group: k data blocks, then m parity blocks
 */
public record StoredBlock(int group, int index, DatanodeInfo node, Path file) {
  public String name() {
    return "group " + group + " block " + index;
  }
}
