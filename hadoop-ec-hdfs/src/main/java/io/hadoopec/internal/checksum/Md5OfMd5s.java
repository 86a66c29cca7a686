package io.hadoopec.internal.checksum;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.hadoop.BlockChecksums.Crcs;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.MD5MD5CRC32CastagnoliFileChecksum;
import org.apache.hadoop.fs.MD5MD5CRC32GzipFileChecksum;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.BlockChecksumType;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.DataOutputBuffer;
import org.apache.hadoop.io.MD5Hash;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * {@code MD5MD5CRC}: an MD5 of each block's CRCs, one of those for each group, and one of those.
 *
 * <p>Hadoop digests the whole array of a {@link DataOutputBuffer}, with its unused end. So the same
 * class collects the digests here, in writes of the same size.
 */
final class Md5OfMd5s implements Combination {
  private final int k;
  private final int cellSize;
  private final DataOutputBuffer groups = new DataOutputBuffer();
  private @Nullable Crcs first;
  private long crcsOfFirstBlock;
  private boolean hasMixedTypes;

  Md5OfMd5s(int k, int cellSize) {
    this.k = k;
    this.cellSize = cellSize;
  }

  @Override
  public BlockChecksumOptions options() {
    return new BlockChecksumOptions(BlockChecksumType.MD5CRC);
  }

  @Override
  public BlockDigester digester(Crcs crcs) {
    DataChecksum checksum = DataChecksum.newDataChecksum(crcs.type(), crcs.chunkBytes());
    byte[] sums = new byte[checksum.getChecksumSize(cellSize)];
    MessageDigest md5 = newMd5();
    return new BlockDigester() {
      @Override
      public void add(byte[] cell, int length) {
        checksum.calculateChunkedSums(cell, 0, length, sums, 0);
        md5.update(sums, 0, checksum.getChecksumSize(length));
      }

      @Override
      public byte[] finish() {
        return md5.digest();
      }
    };
  }

  /** Hadoop's belongs to the thread, and a read between two cells might use it. */
  private static MessageDigest newMd5() {
    try {
      return MessageDigest.getInstance("MD5");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void add(Crcs crcs, List<byte[]> digests, long length) throws IOException {
    if (first == null) {
      first = crcs;
      crcsOfFirstBlock =
          crcs.count(StripedBlockUtil.getInternalBlockLength(length, cellSize, k, 0));
    } else if (crcs.chunkBytes() != first.chunkBytes()) {
      throw new IOException(
          "Its parts have a CRC for each %d and for each %d bytes. Set dfs.checksum.combine.mode to COMPOSITE_CRC."
              .formatted(first.chunkBytes(), crcs.chunkBytes()));
    }
    hasMixedTypes |= crcs.type() != first.type();
    DataOutputBuffer blocks = new DataOutputBuffer();
    for (byte[] digest : digests) {
      blocks.write(digest);
    }
    MD5Hash.digest(blocks.getData()).write(groups);
  }

  @Override
  public @Nullable FileChecksum result() {
    Crcs crcs = requireNonNull(first);
    if (hasMixedTypes || crcs.type().size == 0) {
      return null;
    }
    MD5Hash md5 = MD5Hash.digest(groups.getData());
    // The count is part of the algorithm's name, and Hadoop leaves it out for a single group.
    long count = groups.getLength() > MD5Hash.MD5_LEN ? crcsOfFirstBlock : 0;
    return crcs.type() == DataChecksum.Type.CRC32
        ? new MD5MD5CRC32GzipFileChecksum(crcs.chunkBytes(), count, md5)
        : new MD5MD5CRC32CastagnoliFileChecksum(crcs.chunkBytes(), count, md5);
  }
}
