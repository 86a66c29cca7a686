package io.hadoopec.internal.client;

import java.nio.ByteBuffer;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/**
 * Names the bytes of one file at one time. HDFS never gives a block's id to another block, and a
 * write or a truncation either makes another block the last one or gives that a new stamp.
 */
public record Content(long length, long lastBlockId, long generationStamp) {
  public static final int BYTES = 3 * Long.BYTES;

  public static Content of(LocatedBlocks blocks) {
    LocatedBlock last = blocks.getLastLocatedBlock();
    return last == null
        ? new Content(0, 0, 0)
        : new Content(
            blocks.getFileLength(),
            last.getBlock().getBlockId(),
            last.getBlock().getGenerationStamp());
  }

  public static Content read(ByteBuffer from) {
    return new Content(from.getLong(), from.getLong(), from.getLong());
  }

  public ByteBuffer write(ByteBuffer to) {
    return to.putLong(length).putLong(lastBlockId).putLong(generationStamp);
  }
}
