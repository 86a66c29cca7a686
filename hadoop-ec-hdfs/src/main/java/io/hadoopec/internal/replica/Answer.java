package io.hadoopec.internal.replica;

import java.util.BitSet;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * The result of a {@link Query}.
 *
 * @param print empty unless the query has a seed for one
 * @param bad the units that failed their checksums or could not be read. What depends on them is
 *     wrong.
 * @param checksum the replica's kind, or null if none of it was read
 */
@SuppressWarnings("ArrayRecordComponent")
public record Answer(byte[] bytes, byte[] print, BitSet bad, @Nullable DataChecksum checksum) {
  public boolean hasChecksums() {
    return checksum != null && checksum.getChecksumSize() > 0;
  }
}
