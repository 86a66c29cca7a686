package io.hadoopec.internal.testcluster;

import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.BlockMetadataHeader;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.impl.FsDatasetUtil;

/** Damage to block files, behind their DataNode's back. */
public final class Disks {
  private static final int CHUNK = 512;

  private Disks() {}

  /** Throws {@code ReplicaNotFoundException} if the node does not have the block. */
  public static Path blockFile(DataNode node, ExtendedBlock block) throws IOException {
    // The DataNode may change what it is given.
    return Path.of(
        node.getFSDataset().getBlockLocalPathInfo(new ExtendedBlock(block)).getBlockPath());
  }

  /** Two CRCs of a file. A test's JVM computes them far faster than a SHA-256. */
  public static String digest(Path file) throws IOException {
    try (CheckedInputStream inner =
            new CheckedInputStream(Files.newInputStream(file), new CRC32());
        CheckedInputStream outer = new CheckedInputStream(inner, new CRC32C())) {
      long length = outer.transferTo(OutputStream.nullOutputStream());
      return "%d:%08x%08x"
          .formatted(length, inner.getChecksum().getValue(), outer.getChecksum().getValue());
    }
  }

  /** Flips a byte, and leaves its checksum as it is. Doing it again undoes it. */
  public static void corrupt(StoredBlock block, long offset) throws IOException {
    corrupt(block.file(), offset, 1);
  }

  public static void corrupt(Path blockFile, long offset, int length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(blockFile.toFile(), "rw")) {
      byte[] bytes = new byte[length];
      file.seek(offset);
      file.readFully(bytes);
      for (int i = 0; i < length; i++) {
        bytes[i] ^= (byte) 0xFF;
      }
      file.seek(offset);
      file.write(bytes);
    }
  }

  /** Cuts the file short, so that a transfer breaks there, as it does at an unreadable sector. */
  public static void truncate(StoredBlock block, long length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(block.file().toFile(), "rw")) {
      file.setLength(length);
    }
  }

  /**
   * Flips a byte, and makes its checksum match. Not in the last chunk, whose checksum is cached.
   */
  public static void forge(StoredBlock block, long offset) throws IOException {
    corrupt(block, offset);
    mendChecksum(block, offset);
  }

  public static void forge(StoredBlock block, long offset, byte value) throws IOException {
    try (RandomAccessFile data = new RandomAccessFile(block.file().toFile(), "rw")) {
      data.seek(offset);
      data.write(value);
    }
    mendChecksum(block, offset);
  }

  public static Path checksums(StoredBlock block) throws IOException {
    return FsDatasetUtil.findMetaFile(block.file().toFile()).toPath();
  }

  private static void mendChecksum(StoredBlock block, long offset) throws IOException {
    try (RandomAccessFile data = new RandomAccessFile(block.file().toFile(), "r");
        RandomAccessFile sums = new RandomAccessFile(checksums(block).toFile(), "rw")) {
      byte[] chunk = new byte[CHUNK];
      data.seek(offset / CHUNK * CHUNK);
      data.readFully(chunk);
      CRC32C crc = new CRC32C();
      crc.update(chunk);
      sums.seek(BlockMetadataHeader.getHeaderSize() + offset / CHUNK * Integer.BYTES);
      sums.writeInt((int) crc.getValue());
    }
  }
}
