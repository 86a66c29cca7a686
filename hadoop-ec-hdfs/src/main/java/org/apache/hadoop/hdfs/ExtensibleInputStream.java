package org.apache.hadoop.hdfs;

import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/** As {@link ExtensibleStripedStream}, and under the same rules, for replicated files. */
public abstract class ExtensibleInputStream extends DFSInputStream {
  /** For a file that is being written, it asks a DataNode for the length. */
  protected ExtensibleInputStream(
      DFSClient client, String path, boolean verifies, LocatedBlocks blocks) throws IOException {
    super(client, path, verifies, blocks);
  }

  /** Hadoop's own stream, for locations that have turned out to be those of a striped file. */
  public static DFSStripedInputStream striped(
      DFSClient client, String path, boolean verifies, LocatedBlocks blocks) throws IOException {
    return new DFSStripedInputStream(
        client, path, verifies, blocks.getErasureCodingPolicy(), blocks);
  }
}
