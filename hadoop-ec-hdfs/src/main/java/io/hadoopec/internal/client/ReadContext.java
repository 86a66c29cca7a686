package io.hadoopec.internal.client;

import io.hadoopec.internal.replica.Replica;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** What all reads of one stream share. Each part is safe for concurrent calls. */
record ReadContext(
    DistributedFileSystem fs,
    LocatedInputStream stream,
    Sources sources,
    Connector connector,
    ReadCounts counts,
    SealLookup seals) {
  /** {@code mayReport} is for a bad checksum that was the only fault of its read. */
  void hint(Replica replica, boolean mayReport) {
    Hints.send(fs, stream.path(), replica, mayReport);
  }
}
