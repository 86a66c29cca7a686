package io.hadoopec.testcluster.seal;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.guard.Board;
import io.hadoopec.internal.guard.Guard;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.NameNodeRestart;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.SafeModeAction;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.test.MetricsAsserts;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** With the guard running, setting a policy is all that a user does. */
class GuardIT {
  @RegisterExtension static final ClusterExtension CLUSTER = new ClusterExtension(settings());

  private static final Duration NEVER = Duration.ofDays(1);
  private static final Duration SOON = Duration.ofMillis(300);

  private final LocalCluster cluster = CLUSTER.get();
  private final List<String> heard = new CopyOnWriteArrayList<>();

  /** The guard waits for this after each file. */
  private volatile CompletableFuture<Void> gate = CompletableFuture.completedFuture(null);

  private Thread guard;

  /** Two checkpoints purge the edit log, which is how events get missed. */
  private static Configuration settings() {
    Configuration site = ClusterExtension.shippedSettings();
    site.setInt(DFSConfigKeys.DFS_NAMENODE_NUM_EXTRA_EDITS_RETAINED_KEY, 0);

    return site;
  }

  private final class Ear implements Guard.Listener {
    @Override
    public void done(Result result) {
      CompletableFuture<Void> wait = gate;

      heard.add(result.state() + " " + result.path());
      wait.join();
    }

    @Override
    public void droppedSeals(int count) {
      heard.add("DROPPED " + count);
    }

    @Override
    public void stumbled(String what, Exception cause) {

      heard.add(cause.getMessage());
    }
  }

  /** Returns once the guard's first sweep has reached a file that was there before it. */
  private void startGuard(Duration sweep) throws IOException {
    String marker = "/guarded/zz" + heard.size();
    write(marker);
    Guard daemon =
        new Guard(
            CLUSTER.site(),
            List.of("/guarded"),
            new Sealer(null),
            List.of(),
            new Guard.Timing(SOON, sweep, SOON),
            new Guard.Effort(1, null, 0),
            new Board(),
            new Ear());
    guard =
        new Thread(
            () -> {
              try {
                daemon.run();
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              } catch (InterruptedException stopped) {
                heard.add("STOPPED");
              }
            });
    guard.start();
    await("SEALED " + marker);
  }

  @AfterEach
  void stopGuard() throws InterruptedException {
    gate.complete(null);
    if (guard != null) {
      guard.interrupt();
      guard.join();
    }
  }

  private TestFile write(String path) throws IOException {
    return TestFile.write(cluster, Policies.SD, new Path(path), 100_000);
  }

  private void await(String message) throws IOException {
    LocalCluster.await(message, () -> heard.contains(message));
  }

  @Test
  void backlogRisesWhileTheGuardIsHeldUpAndFallsAfterwards() throws IOException {
    startGuard(NEVER);
    gate = new CompletableFuture<>();
    await("SEALED " + write("/guarded/first").name());
    long sealed =
        MetricsAsserts.getLongCounter("FilesSealed", MetricsAsserts.getMetrics("HadoopEc"));
    write("/guarded/second");
    LocalCluster.await("a backlog", () -> backlog() > 3);
    gate.complete(null);
    await("SEALED /guarded/second");
    LocalCluster.await("no backlog", () -> backlog() == 0);
    MetricsAsserts.assertCounter("FilesSealed", sealed + 1, MetricsAsserts.getMetrics("HadoopEc"));
  }

  private static long backlog() {
    return MetricsAsserts.getLongGauge("SealingBacklog", MetricsAsserts.getMetrics("HadoopEc"));
  }

  @Test
  void sealsFilesThatCloseOrMoveInAndNoOthers() throws IOException {
    startGuard(NEVER);
    TestFile outside = write("/guarded-not/file");
    TestFile moved = write("/job/part/file").at(new Path("/guarded/job/part/file"));
    cluster.fs().rename(new Path("/job"), new Path("/guarded/job"));
    TestFile closed = write("/guarded/file");
    await("SEALED " + moved.name());
    await("SEALED " + closed.name());
    moved.assertSealWorks();
    closed.assertSealWorks();
    outside.assertHasNoWorkingSeal("no seal");
  }

  @Test
  void catchesUpAfterItsOwnRestart() throws Exception {
    startGuard(NEVER);
    stopGuard();
    TestFile file = write("/guarded/while-down");
    startGuard(NEVER);
    await("SEALED " + file.name());
    file.assertSealWorks();
  }

  @Test
  void carriesOnAfterNameNodeRestart() throws IOException {
    startGuard(NEVER);
    NameNodeRestart.withEveryBlockReported(cluster);
    TestFile file = write("/guarded/afterwards");
    await("SEALED " + file.name());
    file.assertSealWorks();
  }

  @Test
  void catchesUpAfterMissedEvents() throws IOException {
    startGuard(NEVER);
    gate = new CompletableFuture<>();
    await("SEALED " + write("/guarded/last-seen").name());
    // The guard takes this one's event, and waits with it for its one thread.
    write("/guarded/in-hand");
    TestFile missed = write("/guarded/missed");
    cluster.fs().setSafeMode(SafeModeAction.ENTER);
    cluster.fs().saveNamespace();
    cluster.fs().saveNamespace();
    cluster.fs().setSafeMode(SafeModeAction.LEAVE);
    gate.complete(null);

    await("Events were missed");
    await("SEALED " + missed.name());
    missed.assertSealWorks();
  }

  @Test
  void healsWhatTheNameNodeListsAsCorrupt() throws IOException {
    startGuard(NEVER);
    TestFile file = TestFile.write(cluster, Policies.SD, new Path("/guarded/file"), 7_000_000);
    await("SEALED " + file.name());
    Map<String, String> written = cluster.digests(file.path());
    for (StoredBlock block : file.blocks(3, 4)) {
      Disks.corrupt(block, 5000);
    }
    cluster.stop(file.blocks(0, 1));
    cluster.declareDead();

    await("HEALED " + file.name());
    assertThat(cluster.digests(file.path())).isEqualTo(written);
    try (DistributedFileSystem stock = cluster.newStockClient()) {
      file.assertReadsRight(stock);
    }
  }

  @Test
  @Tag("long")
  void commandDropsTheSealOfDeletedFile() throws IOException {
    TestFile kept = write("/a/kept");
    TestFile deleted = write("/a/deleted");
    try (Jvm command =
        CLUSTER.startHadoopEc("guard", "--json", "--sweep-every", "1s", "--grace", "3s")) {
      command.awaitOutput("/a/kept");
      cluster.fs().delete(deleted.path(), false);
      command.awaitOutput("{\"count\":1,\"event\":\"dropped-seals\"");
    }
    assertThat(CLUSTER.seals()).hasSize(1);
    kept.assertSealWorks();
  }
}
