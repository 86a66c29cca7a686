package io.hadoopec.internal.guard;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.error.WorkerThread;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.BlockTokens;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.service.ServiceClient;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Collects the damage that DataNodes have confirmed in their own replicas. */
final class NodeReports {
  private static final int THREADS = 16;
  private static final int TIMEOUT_MILLIS = 10_000;

  private final Guard guard;
  private final Healing healing;
  private final DistributedFileSystem fs;

  /**
   * What was healed before this is old news. A node's serials are its clock, which may lag a
   * little.
   */
  private final long start = TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis() - 30_000);

  private final Map<String, Long> serials = new ConcurrentHashMap<>();
  private @Nullable ServiceClient services;

  NodeReports(Guard guard, Healing healing) {
    this.guard = guard;
    this.healing = healing;
    fs = guard.cluster().fs();
  }

  void collect() throws IOException, InterruptedException {
    List<Replica> nodes =
        BlockTokens.onEach(fs, List.of(fs.getDataNodeStats(DatanodeReportType.LIVE)));
    if (services == null) {
      services =
          new ServiceClient(
              fs.getConf(), TIMEOUT_MILLIS, fs.getClient().getConf().isConnectToDnViaHostname());
    }
    ServiceClient client = services;
    ExecutorService threads = Executors.newFixedThreadPool(THREADS, WorkerThread::new);
    try {
      for (Future<Boolean> one :
          threads.invokeAll(
              nodes.stream()
                  .<Callable<Boolean>>map(node -> () -> collect(client, node))
                  .toList())) {
        one.get();
      }
    } catch (ExecutionException e) {
      throw new IOException(String.valueOf(e.getCause()), e);
    } finally {
      threads.shutdownNow();
    }
  }

  /** Returns whether the node answered. */
  private boolean collect(ServiceClient client, Replica any) throws IOException {
    String id = any.node().getDatanodeUuid();
    Damage.Report report;
    try {
      if (!client.isOffered(any)) {
        return false;
      }
      report = client.report(any, serials.getOrDefault(id, 0L));
    } catch (IOException e) {
      Interrupts.check(e);
      LoggerFactory.getLogger(NodeReports.class).debug("{} gives no report", any.node(), e);
      return false;
    }
    guard.board().saved(id, report.savedByRebuilds(), report.savedByChecks());
    for (Damage damage : report.damage()) {
      boolean isOld = damage.fate() != Damage.Fate.WAITING && damage.serial() < start;
      if (!isOld) {
        followUp(any.node().getXferAddr(), damage);
      }
      serials.put(id, damage.serial());
    }
    return true;
  }

  private void followUp(String node, Damage damage) throws IOException {
    String path = damage.path();
    if (!DFSUtilClient.isValidName(path) || !guard.guards(path)) {
      return;
    }
    try {
      StripedFile file = StripedFile.load(fs.getClient(), path);
      file.groups().stream()
          .filter(group -> group.has(damage.block()))
          .forEach(group -> followUp(node, damage, file, group));
    } catch (FileNotFoundException gone) {
      LoggerFactory.getLogger(NodeReports.class).debug("{} is gone", path, gone);
    }
  }

  private void followUp(String node, Damage damage, StripedFile file, BlockGroup group) {
    String where =
        "group %s, block %s on %s: "
            .formatted(group.number(), damage.block().getBlockId() - group.id().getBlockId(), node);
    if (damage.fate() == Damage.Fate.MENDED) {
      String note =
          where
              + "its DataNode has healed "
              + damage.sectors()
              + (damage.sectors() == 1 ? " bad sector" : " bad sectors");
      guard.board().badSectors(node, damage.sectors());
      guard.board().healed(file.path(), note);
      guard.listener().done(Result.of(file.path(), Result.State.HEALED, note));
    } else if (damage.fate() == Damage.Fate.REPORTED) {
      guard.board().badSectors(node, damage.sectors());
      healing.noteShort(file, group.m() - Math.max(1, group.unlisted().size()));
    } else {
      healing.noteDamage(file, group, 0, where + "it is damaged past what the parity gives", false);
    }
  }
}
