package io.hadoopec.internal.guard;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import java.io.IOException;
import java.util.BitSet;

/**
 * Something that one file or archive needs.
 *
 * @param fileId 0 to go by the path
 * @param groups the numbers of the groups to heal, besides those that the NameNode finds short
 * @param margin how many more blocks it can lose, as far as is known
 * @param cause what was seen, for people
 */
record Chore(Kind kind, String path, long fileId, BitSet groups, int margin, String cause) {
  enum Kind {
    HEAL,
    ARCHIVE,
    SEAL
  }

  static Chore of(Kind kind, String path, long fileId, int margin, String cause) {
    return new Chore(kind, path, fileId, new BitSet(), margin, cause);
  }

  /** Equal to this one, unless the other tells of more or worse damage. */
  Chore with(Chore other) {
    BitSet both = (BitSet) groups.clone();
    both.or(other.groups);
    return new Chore(
        kind,
        path,
        other.fileId == 0 ? fileId : other.fileId,
        both,
        Math.min(margin, other.margin),
        cause);
  }

  StripedFile load(HdfsCluster cluster) throws IOException {
    return fileId == 0
        ? StripedFile.load(cluster.client(), path)
        : StripedFile.load(cluster.client(), path, fileId);
  }
}
