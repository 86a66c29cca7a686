package io.hadoopec.internal.guard;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Scrubber;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;

/** Heals the files that the NameNode lists as corrupt. */
final class CorruptFiles {
  /** A file that could not be healed is left alone for this many checks. */
  private static final int CHECKS_TO_REST = 20;

  private final Guard guard;
  private Map<String, Integer> resting = Map.of();

  CorruptFiles(Guard guard) {
    this.guard = guard;
  }

  void heal() throws IOException {
    Map<String, Integer> seen = new HashMap<>();
    for (String root : guard.roots()) {
      RemoteIterator<Path> corrupt = guard.cluster().fs().listCorruptFileBlocks(new Path(root));
      while (corrupt.hasNext()) {
        String path = corrupt.next().toUri().getPath();
        if (Guard.isUnder(path, root) && !seen.containsKey(path)) {
          int rest = resting.getOrDefault(path, 0);
          seen.put(path, rest > 0 ? rest - 1 : healOrRest(path));
        }
      }
    }
    resting = seen;
  }

  /** Returns the checks for which to leave the file alone. */
  private int healOrRest(String path) throws InterruptedIOException {
    Result result;
    try {
      result =
          new Scrubber(true)
              .apply(
                  guard.cluster(),
                  StripedFile.load(guard.cluster().client(), path),
                  group -> group.isCorrupt() || !group.unlisted().isEmpty());
    } catch (FileNotFoundException e) {
      result =
          Result.of(
              path,
              State.DAMAGED,
              "it has corrupt blocks, but is replicated or lives only in a snapshot. In a snapshot, run scrub --repair on its path there.");
    } catch (IOException | IllegalArgumentException e) {
      Interrupts.check(e);
      result = Result.failure(path, e);
    }
    Metrics.OF_JVM.guarded(false, result.state().isTrouble());
    guard.listener().done(result);
    return result.state() == State.HEALED ? 0 : CHECKS_TO_REST;
  }
}
