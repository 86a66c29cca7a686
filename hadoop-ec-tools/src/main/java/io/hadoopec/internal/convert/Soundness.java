package io.hadoopec.internal.convert;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Scrubber;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.SealKey;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/** The checks of a file and of its copy that a plain read does not make, and the copy's seals. */
record Soundness(HdfsCluster cluster, Target target) {
  /** A file closes before the NameNode has heard from all its nodes. */
  private static final Duration REPORTS = Duration.ofSeconds(15);

  private static final Duration LONGEST_PAUSE = Duration.ofMillis(500);

  /** New parity would make a wrong byte under a good checksum look right for good. */
  void requireTrustworthy(FileState file) throws IOException {
    if (file.status().getErasureCodingPolicy() == null) {
      return;
    }
    for (Finding finding : new Scrubber(false).apply(cluster, striped(file)).findings().list()) {
      if (finding.kind() == Finding.Kind.LOST) {
        throw Skip.UNREADABLE.because(finding.cause());
      } else if (finding.kind() == Finding.Kind.INCONSISTENT) {
        throw Skip.UNREADABLE.because("Its data and its parity disagree. Run hadoop-ec scrub.");
      }
    }
  }

  /** Hadoop's writer goes on without the nodes that it cannot get, or that fail. */
  void awaitAllBlocks(long copyId) throws IOException {
    long start = System.nanoTime();
    for (long pause = 2; ; pause = Math.min(2 * pause, LONGEST_PAUSE.toMillis())) {
      if (isWhole(FileState.status(cluster.client(), StripedFile.inodePath(copyId), copyId))) {
        return;
      } else if (System.nanoTime() - start > REPORTS.toNanos()) {
        throw new IOException(
            "The copy did not get all its blocks. %s needs %s DataNodes that have room."
                .formatted(target.name(), target.width()));
      }
      Interrupts.sleep(Duration.ofMillis(pause));
    }
  }

  private boolean isWhole(HdfsLocatedFileStatus copy) {
    LocatedBlocks blocks = copy.getLocatedBlocks();
    ErasureCodingPolicy policy = copy.getErasureCodingPolicy();
    return !blocks.isUnderConstruction()
        && (policy == null
            ? blocks.getLocatedBlocks().stream()
                .allMatch(block -> block.getLocations().length >= target.width())
            : StripedFile.groups(blocks.getLocatedBlocks(), policy).stream()
                .allMatch(group -> group.unlisted().isEmpty()));
  }

  /** The keys that the file's copy needs a counterpart of. */
  List<SealKey> sealsToKeep(FileState file) throws IOException {
    ErasureCodingPolicy policy = target.policy();
    return file.hasSealKeys()
            && file.status().getErasureCodingPolicy() != null
            && policy != null
            && SealSpec.canSeal(policy)
        ? new Keyring(cluster.fs(), striped(file)).keys()
        : List.of();
  }

  /** Checks a striped copy's parity, which sealing does too. Returns whether it sealed it. */
  boolean checkOrSeal(FileState file, long copyId) throws IOException {
    if (target.policy() == null) {
      return false;
    }
    String address = StripedFile.inodePath(copyId);
    StripedFile copy = StripedFile.load(cluster.client(), file.path(), address, copyId);
    List<SealKey> keys = sealsToKeep(file);
    Result result =
        keys.isEmpty()
            ? new Scrubber(false).apply(cluster, copy)
            : new Sealer(coverage(keys.get(0), copy.policy()).orElse(null)).apply(cluster, copy);
    if (result.state().isTrouble()) {
      Finding first = result.findings().list().get(0);
      throw new IOException(
          "The copy is damaged%s: %s"
              .formatted(first.node() == null ? "" : " on " + first.node(), first.cause()));
    } else if (!keys.isEmpty() && result.state() == Result.State.SKIPPED) {
      throw new IOException("The copy cannot be sealed: " + result.note());
    }
    return !keys.isEmpty();
  }

  /** The old seal's e, where it has one that the new shape allows. */
  private static Optional<String> coverage(SealKey key, ErasureCodingPolicy policy) {
    for (String option : key.options().split(" ", -1)) {
      if (option.startsWith("e=")) {
        try {
          SealSpec.of(policy, option.substring(2));
          return Optional.of(option.substring(2));
        } catch (IllegalArgumentException doesNotFit) {
          return Optional.empty();
        }
      }
    }
    return Optional.empty();
  }

  private StripedFile striped(FileState file) throws IOException {
    return StripedFile.load(cluster.client(), file.path(), file.id());
  }
}
