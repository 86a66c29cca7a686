package io.hadoopec.internal.datanode;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.hadoop.NameNodeLinks;
import io.hadoopec.internal.map.Fingerprint;
import io.hadoopec.internal.replica.Damage;
import io.hadoopec.internal.replica.Mender;
import io.hadoopec.internal.replica.Query;
import io.hadoopec.internal.replica.ReplicaService;
import io.hadoopec.internal.service.Request;
import io.hadoopec.internal.service.ServiceEndpoint;
import io.hadoopec.internal.service.ServiceEndpoint.Reply;
import io.hadoopec.internal.service.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.ipc.Server;
import org.apache.hadoop.util.Daemon;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves {@link ReplicaService} on a DataNode's RPC server. Hadoop's handlers only admit a request.
 * The work is done by threads of our own, from a queue that refuses what it has no room for.
 */
public final class DataNodeService {
  public static final String SETTING = "hadoop.ec.datanode.service";
  public static final String THREADS = SETTING + ".threads";
  public static final String BANDWIDTH = SETTING + ".bandwidth";
  public static final String KEEP_DAMAGED = "hadoop.ec.datanode.keep-damaged";

  private static final Logger LOG = LoggerFactory.getLogger(DataNodeService.class);
  private static final int QUEUED_FOR_EACH_THREAD = 16;
  private static final int MAX_THREADS = 256;
  private static final long THROTTLE_MILLIS = 100;
  private static final long WATCH_MILLIS = 250;

  private final Gate gate;
  private final ServiceMetrics metrics;
  private final ThreadPoolExecutor workers;

  /** Apart from the chores, of which one can take long. */
  private final ScheduledExecutorService watch =
      Executors.newSingleThreadScheduledExecutor(new Daemon.DaemonFactory());

  private final ScheduledExecutorService chores =
      Executors.newSingleThreadScheduledExecutor(new Daemon.DaemonFactory());
  private final RetiredReplicas retired;
  private final NameNodeLinks nameNodes;
  private final LocalReplicas replicas;
  private final Suspects suspects;
  private final LongSupplier savedByRebuilds;

  private DataNodeService(DataNode node, Mender mender, LongSupplier savedByRebuilds)
      throws ReflectiveOperationException {
    this.savedByRebuilds = savedByRebuilds;
    Configuration conf = node.getConf();
    int threads = conf.getInt(THREADS, 8);
    long bandwidth = conf.getLongBytes(BANDWIDTH, 1L << 30);
    long millis = conf.getTimeDuration(KEEP_DAMAGED, "30d", TimeUnit.DAYS, TimeUnit.MILLISECONDS);
    if (threads < 1 || threads > MAX_THREADS || bandwidth < 0 || millis < 0) {
      throw new IllegalArgumentException(
          "%s must be 1 to %s, and %s and %s must not be negative"
              .formatted(THREADS, MAX_THREADS, BANDWIDTH, KEEP_DAMAGED));
    }
    gate = new Gate(node);
    metrics = new ServiceMetrics(node, gate.lackingProtection());
    LongConsumer onBytes = metrics.bytesRead::incr;
    if (bandwidth > 0) {
      onBytes =
          onBytes.andThen(
              new DataTransferThrottler(THROTTLE_MILLIS, Math.max(1024, bandwidth))::throttle);
    }
    retired = new RetiredReplicas(node, Duration.ofMillis(millis), chores, onBytes);
    nameNodes = new NameNodeLinks(node, retired::beforeDeletion, this::holdsBack);
    replicas = new LocalReplicas(node, retired, nameNodes, onBytes);
    suspects = new Suspects(node, replicas, mender, metrics);
    workers =
        new ThreadPoolExecutor(
            threads,
            threads,
            1,
            TimeUnit.MINUTES,
            new ArrayBlockingQueue<>(threads * QUEUED_FOR_EACH_THREAD),
            new Daemon.DaemonFactory());
    workers.allowCoreThreadTimeOut(true);
  }

  /** Null if the settings turn it off. */
  @SuppressWarnings("FutureReturnValueIgnored") // They run until the service stops.
  public static @Nullable DataNodeService start(
      Object dataNode, Mender mender, LongSupplier savedByRebuilds)
      throws ReflectiveOperationException {
    DataNode node = (DataNode) dataNode;
    if (!node.getConf().getBoolean(SETTING, true)) {
      return null;
    }
    DataNodeService service = new DataNodeService(node, mender, savedByRebuilds);
    service.nameNodes.watchNewLinks();
    ServiceEndpoint.addTo(node.ipcServer, service::handle);
    service.metrics.publish(service.retired::count, service.suspects::waiting);
    service.watch.scheduleWithFixedDelay(
        service.nameNodes::watchNewLinks, 0, WATCH_MILLIS, TimeUnit.MILLISECONDS);
    service.chores.scheduleWithFixedDelay(service.retired::sweep, 1, 10, TimeUnit.MINUTES);
    String lacking = service.gate.lackingProtection();
    if (!lacking.isEmpty()) {
      LOG.warn(
          "hadoop-ec's service serves nobody until hadoop.rpc.protection is {}, as for block transfers",
          lacking);
    }
    return service;
  }

  public void stop() {
    workers.shutdownNow();
    suspects.stop();
    watch.shutdownNow();
    chores.shutdownNow();
    metrics.withdraw();
  }

  private boolean holdsBack(ExtendedBlock block) {
    return suspects.holdsBack(block);
  }

  private void handle(Request request, Reply reply) throws IOException {
    try {
      gate.admit(request);
    } catch (IOException | RuntimeException e) {
      metrics.refused.incr();
      if (request.op() != Request.Op.HELLO) {
        LOG.warn(
            "Refused {} of block {} to {}",
            request.op(),
            request.block().getBlockId(),
            Server.getRemoteAddress());
      }
      throw e;
    }
    if (request.op() == Request.Op.HELLO) {
      reply.send(ByteBuffer.allocate(0));
      return;
    }
    try {
      workers.execute(() -> answer(request, reply));
    } catch (RejectedExecutionException e) {
      metrics.overloads.incr();
      throw new IOException("hadoop-ec's service has too many requests on this node", e);
    }
  }

  private void answer(Request request, Reply reply) {
    try {
      reply.send(perform(request));
    } catch (IOException | RuntimeException | Error e) {
      reply.fail(e);
    }
  }

  private ByteBuffer perform(Request request) throws IOException {
    ExtendedBlock block = request.block();
    if (request.op() == Request.Op.ASK) {
      return ask(request);
    } else if (request.op() == Request.Op.REPORT) {
      List<Damage> news = suspects.after(Wire.serial(request.arguments()), block.getBlockPoolId());
      return Wire.encode(
          new Damage.Report(savedByRebuilds.getAsLong(), metrics.bytesSaved.value(), news));
    } else if (request.isRetired() || block.getBlockId() >= 0) {
      throw new IOException("Only a live replica of a striped block can be changed");
    }
    switch (request.op()) {
      case PATCH -> {
        Wire.Patch patch = Wire.patch(request.arguments());
        replicas.patch(block, patch.offset(), patch.bytes());
        metrics.patches.incr();
        LOG.info("Patched {} bytes of {} at {}", patch.bytes().remaining(), block, patch.offset());
      }
      case REINSTATE -> replicas.reinstate(block);
      case HINT -> suspects.hint(block);
      case RETIRE -> replicas.retire(block);
      case KEEP -> replicas.keep(block);
      default -> throw new IllegalStateException(request.op().toString());
    }
    return ByteBuffer.allocate(0);
  }

  private ByteBuffer ask(Request request) throws IOException {
    Query query = Wire.query(request.arguments());
    ByteBuffer answer = Wire.encode(replicas.ask(request.block(), request.isRetired(), query));
    metrics.queries.incr();
    metrics.bytesSent.incr(answer.remaining());
    if (query.map() instanceof Fingerprint) {
      long covered =
          (long) query.units(request.block().getNumBytes()).cardinality() * CellLayout.UNIT;
      metrics.bytesSaved.incr(Math.max(0, covered - answer.remaining()));
    }
    return answer;
  }
}
