package io.hadoopec.internal.rebuild;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.hadoop.RebuildQueue.Target;
import io.hadoopec.internal.hadoop.RebuildQueue.Task;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** The seam to a DataNode: all that rebuilding and mending borrow from it. */
interface RebuildContext {
  /** May hold the read back. */
  void beforeReading(long bytes);

  /** May hold the write back. */
  void beforeWriting(long bytes);

  boolean validates();

  boolean projects();

  /** What Hadoop's own rebuild gives a source before it turns to another. */
  Duration patience();

  void reportBad(Replica source) throws IOException;

  /**
   * Has damaged sources healed.
   *
   * @param isWhole whether the group lacks no other block
   */
  void passOn(List<Strip.Fault> damaged, boolean isWhole) throws InterruptedIOException;

  Optional<GroupLookup.Found> groupOf(ExtendedBlock block) throws IOException;

  /** The task's group, with its sources and any survivors that a cheaper plan needs. */
  BlockGroup locate(Task task, BlockGroup unlocated) throws IOException;

  Replica toPatch(Replica source) throws IOException;

  Replica toWrite(ExtendedBlock block, Target target) throws IOException;

  ReplicaIo toSources();

  ReplicaIo toTargets();
}
