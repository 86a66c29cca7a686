package io.hadoopec.internal.replica;

import java.nio.ByteBuffer;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * Bytes of a block that do not match their checksum. Either may be the one that rotted.
 *
 * @param stored the checksum on the DataNode's disk
 * @param computed the checksum of the bytes as they were read
 */
public record BadChunk(long offset, int length, DataChecksum.Type type, int stored, int computed) {
  /** Checks one chunk against the next of these checksums. Returns null if it is good. */
  public static @Nullable BadChunk find(
      long offset, byte[] bytes, int at, int length, ByteBuffer sums, DataChecksum checksum) {
    if (checksum.getChecksumSize() == 0) {
      return null;
    }
    checksum.reset();
    checksum.update(bytes, at, length);
    int computed = (int) checksum.getValue();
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
