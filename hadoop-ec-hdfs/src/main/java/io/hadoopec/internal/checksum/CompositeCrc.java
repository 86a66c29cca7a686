package io.hadoopec.internal.checksum;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.hadoop.BlockChecksums.Crcs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.hadoop.fs.CompositeCrcFileChecksum;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.BlockChecksumType;
import org.apache.hadoop.io.DataOutputBuffer;
import org.apache.hadoop.util.CrcComposer;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/** {@code COMPOSITE_CRC}: the CRC of the file's bytes. A block's digest is the CRC of each cell. */
final class CompositeCrc implements Combination {
  private final int k;
  private final int cellSize;
  private @Nullable Crcs first;
  private @Nullable CrcComposer file;

  CompositeCrc(int k, int cellSize) {
    this.k = k;
    this.cellSize = cellSize;
  }

  @Override
  public BlockChecksumOptions options() {
    return new BlockChecksumOptions(BlockChecksumType.COMPOSITE_CRC, cellSize);
  }

  @Override
  public BlockDigester digester(Crcs crcs) throws IOException {
    requireCrcs(crcs);
    DataChecksum checksum = DataChecksum.newDataChecksum(crcs.type(), cellSize);
    DataOutputBuffer cells = new DataOutputBuffer();
    return new BlockDigester() {
      @Override
      public void add(byte[] cell, int length) throws IOException {
        checksum.update(cell, 0, length);
        checksum.writeValue(cells, true);
      }

      @Override
      public byte[] finish() {
        return cells.getData();
      }
    };
  }

  private static void requireCrcs(Crcs crcs) throws IOException {
    if (crcs.type().size == 0) {
      throw new IOException("It was written without CRCs.");
    }
  }

  @Override
  public void add(Crcs crcs, List<byte[]> digests, long length) throws IOException {
    requireCrcs(crcs);
    if (first == null || file == null) {
      first = crcs;
      file = CrcComposer.newCrcComposer(crcs.type(), cellSize);
    } else if (crcs.type() != first.type()) {
      throw new IOException("Its parts were written with " + first.type() + " and " + crcs.type());
    }
    List<ByteBuffer> blocks = digests.stream().map(ByteBuffer::wrap).toList();
    for (long at = 0; at < length; at += cellSize) {
      file.update(blocks.get((int) (at / cellSize % k)).getInt(), Math.min(cellSize, length - at));
    }
  }

  @Override
  public FileChecksum result() {
    Crcs crcs = requireNonNull(first);
    int crc = ByteBuffer.wrap(requireNonNull(file).digest()).getInt();
    return new CompositeCrcFileChecksum(crc, crcs.type(), crcs.chunkBytes());
  }
}
