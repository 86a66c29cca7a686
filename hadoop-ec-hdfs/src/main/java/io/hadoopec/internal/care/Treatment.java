package io.hadoopec.internal.care;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.jspecify.annotations.Nullable;

/**
 * What to do with each file.
 *
 * @param rsCoverage as for {@link Sealer}
 */
public record Treatment(Kind kind, @Nullable String rsCoverage) {
  /** The commands {@code seal}, {@code scrub} and {@code scrub --repair}. */
  public enum Kind {
    SEAL,
    SCRUB,
    REPAIR
  }

  public Result apply(Site site, StripedFile file) throws IOException {
    return kind == Kind.SEAL
        ? new Sealer(site, rsCoverage).seal(file)
        : new Scrubber(site, kind == Kind.REPAIR).scrub(file);
  }

  public boolean writes() {
    return kind != Kind.SCRUB;
  }

  /** How much of an erasure-coded file it may have to read, as far as a listing tells. */
  public long bytesOf(HdfsFileStatus file) {
    return kind == Kind.SEAL && !SealSpec.canSeal(file.getErasureCodingPolicy())
        ? 0
        : file.getLen();
  }
}
