package io.hadoopec.internal.checksum;

import io.hadoopec.internal.hadoop.BlockChecksums.Crcs;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.jspecify.annotations.Nullable;

/**
 * One value of {@code dfs.checksum.combine.mode}: how cells make up the digest of a block, and
 * blocks the checksum of a file. An instance serves one file.
 */
interface Combination {
  /** Makes the digest that a DataNode would, from a block's cells in order. */
  interface BlockDigester {
    void add(byte[] cell, int length) throws IOException;

    byte[] finish();
  }

  /** What a DataNode is asked for. */
  BlockChecksumOptions options();

  BlockDigester digester(Crcs crcs) throws IOException;

  /** Adds the next group, or as much of it as the checksum covers, by its data blocks' digests. */
  void add(Crcs crcs, List<byte[]> digests, long length) throws IOException;

  /** Null where Hadoop has no checksum for the file. */
  @Nullable FileChecksum result();
}
