package io.hadoopec.internal.guard;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.Protection;
import io.hadoopec.internal.operation.Result;
import java.time.Instant;
import java.util.SortedMap;
import java.util.TreeMap;

/** What one survey has counted. It does not change once it is on the board. */
final class Census {
  private final Instant time = Instant.now();
  private final SortedMap<Integer, Long> bySpareBlocks = new TreeMap<>();
  private long files;
  private long bytes;
  private long shortFiles;
  private long unsealedFiles;
  private long unsealedBytes;
  private long lostSeals;
  private long archives;
  private long unchecked;
  private long work;

  void addFile(StripedFile file, Protection protection, boolean isToBeSealed) {
    files++;
    bytes += file.length();
    bySpareBlocks.merge(Math.max(-1, protection.spareBlocks()), 1L, Long::sum);
    shortFiles += protection.spareBlocks() < file.policy().getNumParityUnits() ? 1 : 0;
    if (isToBeSealed && protection.unsealedBytes() > 0) {
      unsealedFiles++;
      unsealedBytes += protection.unsealedBytes();
      lostSeals += protection.lostSealBytes() > 0 ? 1 : 0;
    }
    work += file.groups().stream().mapToLong(Schedule::work).sum();
  }

  void addArchive(long storedBytes) {
    archives++;
    work += storedBytes;
  }

  void addFailure(Result failure) {
    unchecked += failure.state().isTrouble() ? 1 : 0;
  }

  Instant time() {
    return time;
  }

  SortedMap<Integer, Long> bySpareBlocks() {
    return bySpareBlocks;
  }

  long files() {
    return files;
  }

  long bytes() {
    return bytes;
  }

  boolean hasShortFiles() {
    return shortFiles > 0;
  }

  long unsealedFiles() {
    return unsealedFiles;
  }

  long unsealedBytes() {
    return unsealedBytes;
  }

  long lostSeals() {
    return lostSeals;
  }

  long archives() {
    return archives;
  }

  long unchecked() {
    return unchecked;
  }

  /** What a scrub of it all has to do, as {@link Schedule#work} counts. */
  long work() {
    return work;
  }

  @Override
  public String toString() {
    return "Files: %s, short of blocks: %s, waiting for a seal: %s, not checked: %s. Archives: %s"
        .formatted(files, shortFiles, unsealedFiles, unchecked, archives);
  }
}
