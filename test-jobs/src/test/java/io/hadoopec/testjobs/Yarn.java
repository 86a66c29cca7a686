package io.hadoopec.testjobs;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.mapreduce.JobID;
import org.apache.hadoop.mapreduce.TypeConverter;
import org.apache.hadoop.mapreduce.v2.MiniMRYarnCluster;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;
import org.apache.hadoop.yarn.server.resourcemanager.rmapp.RMApp;

/**
 * A ResourceManager, a NodeManager and a history server in this JVM. Each container is a JVM of its
 * own, with this one's class path, and so with the jar beside Hadoop's.
 */
final class Yarn implements AutoCloseable {
  /** The flags of a task that is to use the vector kernel, on top of the shipped ones. */
  static final String FULL_JVM = "-Xmx256m -XX:+UseSerialGC";

  private static final String QUICK_JVM = FULL_JVM + " -XX:TieredStopAtLevel=1";
  private static final String JAVA_HOME = "JAVA_HOME=" + System.getProperty("java.home");
  private static final String AGENT = Path.of("target/test-jobs.jar").toAbsolutePath().toString();

  private static final Map<String, String> SETTINGS =
      Map.ofEntries(
          Map.entry("yarn.nodemanager.disk-health-checker.enable", "false"),
          Map.entry("yarn.nodemanager.pmem-check-enabled", "false"),
          Map.entry("yarn.nodemanager.vmem-check-enabled", "false"),
          Map.entry("yarn.nodemanager.container-monitor.enabled", "false"),
          Map.entry("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "100"),
          Map.entry("yarn.scheduler.minimum-allocation-mb", "512"),
          Map.entry("yarn.scheduler.capacity.root.queues", "default"),
          Map.entry("yarn.scheduler.capacity.root.default.capacity", "100"),
          Map.entry("yarn.scheduler.capacity.maximum-am-resource-percent", "1"),
          Map.entry("yarn.app.mapreduce.am.staging-dir", "/staging"),
          Map.entry("yarn.app.mapreduce.am.resource.mb", "512"),
          Map.entry("yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms", "100"),
          Map.entry("yarn.app.mapreduce.am.admin.user.env", JAVA_HOME),
          Map.entry("yarn.app.mapreduce.am.command-opts", QUICK_JVM + " -javaagent:" + AGENT),
          Map.entry("mapreduce.admin.user.env", JAVA_HOME),
          Map.entry("mapreduce.map.java.opts", QUICK_JVM),
          Map.entry("mapreduce.reduce.java.opts", QUICK_JVM),
          Map.entry("mapreduce.map.memory.mb", "512"),
          Map.entry("mapreduce.reduce.memory.mb", "512"),
          Map.entry("mapreduce.map.speculative", "false"),
          Map.entry("mapreduce.reduce.speculative", "false"),
          Map.entry("mapreduce.task.io.sort.mb", "32"),
          Map.entry("mapreduce.client.submit.file.replication", "3"),
          Map.entry("mapreduce.client.completion.pollinterval", "100"),
          Map.entry("mapreduce.client.progressmonitor.pollinterval", "100"),
          Map.entry("mapreduce.jobhistory.minicluster.launch.timeout.ms", "600000"));

  private final Hdfs hdfs;
  private final MiniMRYarnCluster cluster = new MiniMRYarnCluster("yarn");

  Yarn(Hdfs hdfs) {
    Loopback.requireInForce();
    this.hdfs = hdfs;
    Configuration conf = new Configuration(hdfs.cluster.conf());
    conf.addResource(new org.apache.hadoop.fs.Path(Hdfs.CONF.resolve("mapred-site.xml").toUri()));
    SETTINGS.forEach(conf::set);
    cluster.init(conf);
    cluster.start();
  }

  /** Settings for a job on this cluster. */
  Configuration conf() {
    Configuration conf = new Configuration(cluster.getConfig());
    // The mini cluster sets a umask of 0 for its own directories.
    conf.set("fs.permissions.umask-mode", "022");
    return conf;
  }

  /** Settings for a job in this JVM, which takes a tenth of the time. */
  Configuration localRunner() {
    Configuration conf = new Configuration(hdfs.cluster.conf());
    // A cached client would not have the job's own settings.
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    conf.set("hadoop.tmp.dir", hdfs.scratch.resolve("runner").toString());
    conf.set("mapreduce.jobtracker.staging.root.dir", hdfs.scratch.resolve("staging").toString());
    conf.setInt("mapreduce.client.completion.pollinterval", 100);
    conf.setInt("mapreduce.client.progressmonitor.pollinterval", 100);
    return conf;
  }

  boolean wasKilled(JobID job) {
    RMApp application =
        cluster
            .getResourceManager()
            .getRMContext()
            .getRMApps()
            .get(TypeConverter.toYarn(job).getAppId());
    return application.getFinalApplicationStatus() == FinalApplicationStatus.KILLED;
  }

  @Override
  public void close() throws IOException {
    cluster.close();
  }
}
