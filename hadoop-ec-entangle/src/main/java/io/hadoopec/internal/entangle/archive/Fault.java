package io.hadoopec.internal.entangle.archive;

import java.util.List;
import org.apache.hadoop.fs.Path;

/**
 * Neighbouring blocks of one file with the same fault, or a fault of the whole file.
 *
 * @param what such as {@code d26} or {@code p1,3 to p9,11}
 * @param strands those that the first block lies on
 * @param blocks how many blocks of the lattice it covers
 * @param sources from how many blocks in all these are rebuilt
 */
public record Fault(
    Path file, Kind kind, String what, List<String> strands, int blocks, long sources) {
  /** What is wrong. */
  public enum Kind {
    /** Gone, or on a DataNode that does not answer. */
    MISSING,
    /** Fails HDFS's checksums. */
    ROTTEN,
    /** Passes HDFS's checksums, and is not what was put. */
    TAMPERED,
    /** Would protect its group better on another DataNode. */
    MISPLACED
  }

  static Fault ofFile(Path file, Kind kind) {
    return new Fault(file, kind, "the file", List.of(), 0, 0);
  }

  Fault withSources(long count) {
    return new Fault(file, kind, what, strands, blocks, count);
  }
}
