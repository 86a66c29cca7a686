package io.hadoopec.internal.replica;

import org.apache.hadoop.util.DataChecksum;

/**
 * Bytes of a block that do not match their checksum. Either may be the one that rotted.
 *
 * @param stored the checksum on the DataNode's disk
 * @param computed the checksum of the bytes as they were read
 */
public record BadChunk(long offset, int length, DataChecksum.Type type, int stored, int computed) {
  /** Whether one of the two checksums vouches for these decoded bytes. */
  public boolean confirms(byte[] bytes, int at) {
    DataChecksum checksum = DataChecksum.newDataChecksum(type, length);
    checksum.update(bytes, at, length);
    int value = (int) checksum.getValue();
    return value == stored || value == computed;
  }
}
