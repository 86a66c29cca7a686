package io.hadoopec.internal.convert;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.error.WorkerThread;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.operation.Walk;
import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.security.AccessControlException;
import org.slf4j.LoggerFactory;

/**
 * Keeps this run's stages looking alive, and clears those of runs that have died. It watches for a
 * change of time, so no two clocks have to agree.
 */
final class Stages implements Closeable {
  /** For so long a stage must lie still to count as abandoned. */
  static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final Duration BEAT = Duration.ofSeconds(3);
  private static final Duration POLL = Duration.ofMillis(500);

  private final HdfsCluster cluster;
  private final User user;
  private final Set<Stage> own = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(WorkerThread::new);

  @SuppressWarnings("FutureReturnValueIgnored") // It throws nothing, and ends with the timer.
  Stages(HdfsCluster cluster, User user) {
    this.cluster = cluster;
    this.user = user;
    timer.scheduleWithFixedDelay(
        this::beat, BEAT.toMillis(), BEAT.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void beat() {
    for (Stage stage : own) {
      try {
        stage.touch();
      } catch (IOException | RuntimeException e) {
        LoggerFactory.getLogger(Stages.class).debug("Another run may take it for abandoned", e);
      }
    }
  }

  Stage create(List<Directory> above, FileState file) throws IOException {
    Stage stage = Stage.create(cluster, user, above, file);
    own.add(stage);
    return stage;
  }

  /** It works after an interrupt too. */
  void clear(Stage stage) throws IOException {
    own.remove(stage);
    Interrupts.cleanUp(stage::clear);
  }

  /**
   * Only this user's private ones: any other could be forged. It returns the paths of those that
   * have lost their mode, as by {@code chmod -R}, and which this user could delete by hand.
   */
  List<String> clearAbandoned(Directory place, Duration patience) throws IOException {
    Map<String, HdfsFileStatus> still = stagesIn(place);
    List<String> opened =
        still.values().stream()
            .filter(stage -> user.controls(stage) && !Stage.hasItsMode(stage))
            .map(stage -> place.child(stage.getLocalName()))
            .toList();
    still.values().removeIf(stage -> !Stage.isPrivate(stage, user));
    long start = System.nanoTime();
    while (!still.isEmpty() && System.nanoTime() - start < patience.toNanos()) {
      Interrupts.sleep(POLL);
      Map<String, HdfsFileStatus> now = stagesIn(place);
      now.values().removeIf(stage -> !Stage.isPrivate(stage, user));
      still.keySet().retainAll(now.keySet());
      now.forEach(
          (name, latest) ->
              still.computeIfPresent(
                  name,
                  (same, first) ->
                      first.getModificationTime() == latest.getModificationTime() ? first : null));
    }
    for (Map.Entry<String, HdfsFileStatus> stage : still.entrySet()) {
      new Stage(cluster, user, new Directory(place.child(stage.getKey()), stage.getValue()))
          .clearAbandoned();
    }
    return opened;
  }

  private Map<String, HdfsFileStatus> stagesIn(Directory place) throws IOException {
    Map<String, HdfsFileStatus> stages = new HashMap<>();
    try {
      for (HdfsFileStatus entry :
          Directory.list(
              cluster.client(),
              place.address(),
              Walk.STAGE_PREFIX,
              name -> name.startsWith(Walk.STAGE_PREFIX))) {
        if (Walk.isStaged("/" + entry.getLocalName()) && entry.isDirectory()) {
          stages.put(entry.getLocalName(), entry);
        }
      }
    } catch (AccessControlException | FileNotFoundException noPlace) {
      // A stage is made only where its user can list.
    }
    return stages;
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
