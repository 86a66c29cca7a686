package org.apache.hadoop.hdfs;

import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/**
 * Lets hadoop-ec extend Hadoop's striped stream, whose constructor is package-private. Applications
 * cast to that class, so a wrapper around it would not do.
 *
 * <p>This class must be in Hadoop's class loader, and may use no class of ours. Two releases in one
 * JVM share it, so a change to it needs a new name.
 */
public abstract class ExtensibleStripedStream extends DFSStripedInputStream {
  protected ExtensibleStripedStream(
      DFSClient client, String path, boolean verifies, LocatedBlocks blocks) throws IOException {
    super(client, path, verifies, blocks.getErasureCodingPolicy(), blocks);
  }
}
