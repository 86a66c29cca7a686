package io.hadoopec.hdfs;

import io.hadoopec.internal.datanode.DataNodeService;
import io.hadoopec.internal.entry.JavaVersion;
import io.hadoopec.internal.rebuild.ReconstructionWorker;
import io.hadoopec.internal.webhdfs.RequestHandler;
import java.io.IOException;
import org.apache.hadoop.util.ServicePlugin;
import org.apache.hadoop.util.VersionInfo;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets a DataNode rebuild striped blocks with less traffic, and offers the service through which
 * blocks are checked and healed where they lie. The node's WebHDFS then reads as {@link
 * HadoopEcFileSystem} does. Name it in {@code dfs.datanode.plugins}.
 *
 * <p>On a JVM before Java 17, or a Hadoop whose internals it does not know, it logs an error and
 * changes nothing.
 */
public final class HadoopEcDataNodePlugin implements ServicePlugin {
  private static final Logger LOG = LoggerFactory.getLogger(HadoopEcDataNodePlugin.class);

  private @Nullable ReconstructionWorker worker;
  private @Nullable DataNodeService service;

  /** Creates a plugin, for a DataNode to start. */
  public HadoopEcDataNodePlugin() {}

  @Override
  public synchronized void start(Object dataNode) {
    if (!JavaVersion.isSupported()) {
      LOG.error("hadoop-ec's DataNode plugin is OFF. {}", JavaVersion.tooOld());
      return;
    }
    try {
      worker = ReconstructionWorker.takeOver(dataNode);
      LOG.info("hadoop-ec rebuilds the striped blocks on this DataNode");
    } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
      LOG.error(
          "hadoop-ec's DataNode plugin is OFF, because it does not recognise the internals of Hadoop {}."
              + " The DataNode runs on, but CANNOT BE RELIED ON TO REBUILD lost blocks of the -rows policies."
              + " Install a hadoop-ec that supports this Hadoop, or heal those files with hadoop-ec scrub --repair.",
          VersionInfo.getVersion(),
          e);
      return;
    }
    try {
      service = DataNodeService.start(dataNode, worker.mender(), worker.savings());
    } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
      LOG.error(
          "hadoop-ec's service is OFF on this DataNode. Its blocks are read whole, and healed on spare nodes.",
          e);
    }
    try {
      RequestHandler.takeOver(dataNode, HadoopEcFileSystem::new);
    } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
      LOG.error(
          "WebHDFS keeps Hadoop's own reader on this DataNode, because hadoop-ec does not recognise its web server."
              + " It uses no seal, and reads a row layout with one block lost at most.",
          e);
    }
  }

  @Override
  public synchronized void stop() {
    if (worker != null) {
      worker.stop();
      worker = null;
    }
    if (service != null) {
      service.stop();
      service = null;
    }
  }

  @Override
  public void close() {
    stop();
  }
}
