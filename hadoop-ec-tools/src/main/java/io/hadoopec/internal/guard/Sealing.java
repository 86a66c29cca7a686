package io.hadoopec.internal.guard;

import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.metrics.Metrics;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.operation.Walk;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** The guard's sealing: of one path now, of what failed a little later, and of all in a sweep. */
final class Sealing {
  /** Any more files that could not be sealed wait for the next sweep. */
  private static final int MAX_RETRIES = 10_000;

  private final Guard guard;
  private final SealSweep sealSweep;
  private final Semaphore sweepRequests = new Semaphore(0);
  private final BlockingQueue<String> toRetry = new LinkedBlockingQueue<>(MAX_RETRIES);

  Sealing(Guard guard) {
    this.guard = guard;
    sealSweep = new SealSweep(guard.cluster(), guard.timing().grace());
  }

  void sealIfGuarded(String path) throws IOException {
    for (String root : guard.roots()) {
      if (Guard.isUnder(path, root)) {
        sealUnder(path, true);
        return;
      } else if (Guard.isUnder(root, path)) {
        sealUnder(root, true);
      }
    }
  }

  /** Just after a close or a failover, the NameNode may not have heard of every block yet. */
  void retry() throws IOException {
    Set<String> paths = new LinkedHashSet<>();
    toRetry.drainTo(paths);
    guard.pause();
    for (String path : paths) {
      sealUnder(path, false);
    }
  }

  void requestSweep() {
    sweepRequests.release();
  }

  void sweep() throws IOException, InterruptedException {
    sweepRequests.tryAcquire(guard.timing().sweep().toMillis(), TimeUnit.MILLISECONDS);
    sweepRequests.drainPermits();
    try {
      for (String root : guard.roots()) {
        sealUnder(root, true);
      }
    } catch (IOException e) {
      requestSweep();
      throw e;
    }
    int dropped = sealSweep.run();
    if (dropped > 0) {
      guard.listener().droppedSeals(dropped);
    }
  }

  private void sealUnder(String root, boolean retries) throws IOException {
    HdfsCluster cluster = guard.cluster();
    Walk.Visitor seal =
        (path, status) -> {
          if (SealSpec.canSeal(status.getErasureCodingPolicy())) {
            StripedFile file = StripedFile.load(cluster.client(), path, status.getFileId());
            report(new Sealer(guard.rsCoverage()).apply(cluster, file), retries);
          }
        };
    Walk.stripedFiles(
        cluster, root, seal, Walk.goingOn(cluster, failure -> report(failure, retries)));
  }

  private void report(Result result, boolean retries) {
    Metrics.OF_JVM.guarded(result.state() == State.SEALED, result.state().isTrouble());
    if (result.state() == State.SEALED || result.state().isTrouble()) {
      guard.listener().done(result);
    }
    if (retries && result.state().isTrouble()) {
      toRetry.offer(result.path());
    }
  }
}
