package io.hadoopec.internal.replica;

import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * Bytes of a block that do not match their checksum. Either may be the one that rotted.
 *
 * @param stored the checksum on the DataNode's disk
 * @param computed the checksum of the bytes as they were read
 */
public record BadChunk(long offset, int length, DataChecksum.Type type, int stored, int computed) {
  /** Uses up one chunk, and checks it against the next of these checksums. Null if it is good. */
  public static @Nullable BadChunk find(
      long offset, ByteBuffer chunk, ByteBuffer sums, DataChecksum checksum) {
    int length = chunk.remaining();
    if (checksum.getChecksumSize() == 0) {
      chunk.position(chunk.limit());
      return null;
    }
    // Hadoop's class takes only arrays.
    Checksum crc =
        checksum.getChecksumType() == DataChecksum.Type.CRC32 ? new CRC32() : new CRC32C();
    crc.update(chunk);
    int computed = (int) crc.getValue();
    int stored = sums.getInt();
    return computed == stored
        ? null
        : new BadChunk(offset, length, checksum.getChecksumType(), stored, computed);
  }

  /** Whether one of the two checksums vouches for these decoded bytes. */
  public boolean confirms(byte[] bytes, int at) {
    DataChecksum checksum = DataChecksum.newDataChecksum(type, length);
    checksum.update(bytes, at, length);
    int value = (int) checksum.getValue();
    return value == stored || value == computed;
  }
}
