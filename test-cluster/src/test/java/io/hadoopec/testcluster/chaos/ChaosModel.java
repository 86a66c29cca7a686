package io.hadoopec.testcluster.chaos;

import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** What the chaos test knows of the cluster. Damage enters it before it is done. */
final class ChaosModel {
  static final String ROOT = "/chaos";
  static final String SNAPSHOTS = ROOT + "/.snapshot/";

  /** By path. A file that is in snapshots has several. */
  final NavigableMap<String, ChaosFile> files = new ConcurrentSkipListMap<>();

  /**
   * The nodes that were stopped or in maintenance since the cluster was last whole, also those that
   * are back.
   */
  final AtomicInteger lostNodes = new AtomicInteger();

  /** The ids of the nodes that run, or will, with the service off or with no plugin. */
  final Set<String> withoutService = ConcurrentHashMap.newKeySet();

  /** Odd while the NameNode restarts. */
  final AtomicInteger nameNodeEpoch = new AtomicInteger();

  /** Held by each read, so that the damage it met is still in the model when it is judged. */
  final ReadWriteLock forgetting = new ReentrantReadWriteLock(true);

  final Map<String, Integer> faults = new ConcurrentSkipListMap<>();
  final Map<String, Integer> events = new ConcurrentSkipListMap<>();

  /** The nodes that this round will stop. */
  volatile int nodesToLose;

  /** Decommissioning and maintenance may move an archive's pack to the node of another. */
  volatile boolean hasDecommissioned;

  /** Whether nobody runs a command in this round, so that the guard and the DataNodes must heal. */
  volatile boolean isUnattended;

  static boolean isLive(String path) {
    return !path.startsWith(SNAPSHOTS);
  }

  List<String> paths() {
    return List.copyOf(files.keySet());
  }

  List<String> livePaths() {
    return paths().stream().filter(path -> isLive(path)).toList();
  }

  boolean isLive(ChaosFile file) {
    return livePaths().stream().anyMatch(path -> files.get(path) == file);
  }

  boolean isInSnapshot(ChaosFile file) {
    return paths().stream().anyMatch(path -> !isLive(path) && files.get(path) == file);
  }

  /** Damage must leave room for these, so that every file is whole once the nodes are back. */
  int nodesToAllowFor(ChaosFile file) {
    return Math.min(nodesToLose, file.m());
  }

  void fault(String kind, Object what) {
    faults.merge(kind, 1, Integer::sum);
    log(kind, what);
  }

  void event(String kind, Object what) {
    count(kind);
    log(kind, what);
  }

  void count(String kind) {
    events.merge(kind, 1, Integer::sum);
  }

  int faultCount() {
    return faults.values().stream().mapToInt(Integer::intValue).sum();
  }

  void forgetDamage() {
    forgetting.writeLock().lock();
    try {
      lostNodes.set(0);
      hasDecommissioned = false;
      for (ChaosFile file : files.values()) {
        file.wounds.clear();
        file.isSealDamaged = false;
      }
    } finally {
      forgetting.writeLock().unlock();
    }
  }

  static <T> T any(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static void log(String kind, Object what) {
    System.out.println("CHAOS " + LocalTime.now() + " " + kind + ": " + what);
  }
}
