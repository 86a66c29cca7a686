package io.hadoopec.testjobs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.security.PrivilegedExceptionAction;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.NullWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapreduce.Job;
import org.apache.hadoop.mapreduce.Mapper;
import org.apache.hadoop.mapreduce.lib.input.FileInputFormat;
import org.apache.hadoop.mapreduce.lib.output.FileOutputFormat;
import org.apache.hadoop.minikdc.MiniKdc;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * HDFS and YARN with Kerberos, where a task has tokens and no ticket. No job has a reduce task,
 * because a secure shuffle needs Hadoop's native library. The test that stops nodes comes last.
 */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Tag("long")
class SecureJobsIT {
  private static final String DAEMON = "hdfs/localhost@EXAMPLE.COM";
  private static final int SECTOR = 4096;
  private static final byte[] LINES =
      new Random(1)
          .longs(40_000)
          .mapToObj(number -> number + "\n")
          .collect(Collectors.joining())
          .getBytes(UTF_8);

  @TempDir static File directory;
  private static MiniKdc kdc;
  private static Hdfs hdfs;
  private static Yarn yarn;

  @BeforeAll
  static void start() throws Exception {
    Properties settings = MiniKdc.createConf();
    settings.setProperty(MiniKdc.KDC_BIND_ADDRESS, "127.0.0.1");
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      settings.setProperty(MiniKdc.KDC_PORT, Integer.toString(free.getLocalPort()));
    }
    kdc = new MiniKdc(settings, directory);
    kdc.start();
    kdc.createPrincipal(new File(keytab()), "hdfs/localhost", "HTTP/localhost", "ann");
    hdfs = new Hdfs(site(), Damage.DATA_NODES);
    yarn = new Yarn(hdfs);
  }

  private static String keytab() {
    return new File(directory, "all.keytab").toString();
  }

  private static Configuration site() {
    // The localizer of YARN has only the default resources. Ours must come after those of HDFS.
    HdfsConfiguration.init();
    Configuration.addDefaultResource("secure-site.xml");
    Configuration site = LocalCluster.shippedSettings(Hdfs.CONF);
    for (String daemon : List.of("dfs.namenode", "dfs.datanode")) {
      site.set(daemon + ".kerberos.principal", DAEMON);
      site.set(daemon + ".keytab.file", keytab());
    }
    for (String daemon :
        List.of("yarn.resourcemanager", "yarn.nodemanager", "mapreduce.jobhistory")) {
      site.set(daemon + ".principal", DAEMON);
      site.set(daemon + ".keytab", keytab());
    }
    site.set("dfs.web.authentication.kerberos.principal", "HTTP/localhost@EXAMPLE.COM");
    site.set("dfs.web.authentication.kerberos.keytab", keytab());
    return site;
  }

  @AfterAll
  static void stop() throws IOException {
    yarn.close();
    hdfs.close();
    kdc.stop();
  }

  /** A container needs the realm, which a real site has in /etc/krb5.conf. */
  private static Configuration jobSettings() {
    Configuration conf = yarn.conf();
    for (String key : List.of("yarn.app.mapreduce.am.command-opts", "mapreduce.map.java.opts")) {
      conf.set(key, conf.get(key) + " -Djava.security.krb5.conf=" + kdc.getKrb5conf());
    }
    return conf;
  }

  private static String asJob(int status, String... arguments) throws IOException {
    HdfsShell.Exit exit = Hdfs.hadoopEc(jobSettings(), status, arguments);
    assertThat(exit.err()).contains("running as job_").doesNotContain("job_local");
    return exit.out();
  }

  @Test
  void commandsConvertSealAndScrubAsJobsButLeaveHealingToLogin() throws Exception {
    Path file = new Path("/upkeep/file");
    hdfs.write(file, LINES);
    asJob(0, "convert", "--mapreduce", "--policy", Kind.SD.policy().getName(), "/upkeep");
    hdfs.assertStoredAs(Kind.SD, file);
    assertThat(asJob(0, "seal", "--mapreduce", "/upkeep")).contains("1 sealed");

    Disks.corrupt(hdfs.cluster.blocks(file).get(1), SECTOR);
    assertThat(asJob(1, "scrub", "--mapreduce", "/upkeep"))
        .contains("bad-sectors")
        .isEqualTo(hdfs.hadoopEc(1, "scrub", "/upkeep"));
    assertThat(Hdfs.hadoopEc(jobSettings(), 3, "scrub", "--repair", "--mapreduce", "/upkeep").err())
        .contains("Under Kerberos a task cannot heal");
    assertThat(hdfs.hadoopEc(0, "scrub", "--repair", "/upkeep")).contains("1 healed");
    assertThat(hdfs.read(file)).isEqualTo(LINES);
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void ordinaryUsersJobReadsThroughTheSealWithTwoNodesAndTwoSectorsLost() throws Exception {
    Path input = Kind.STAIR.path("lines");
    Path output = new Path("/ann/copy");
    hdfs.write(input, LINES);
    hdfs.fs.mkdirs(output.getParent());
    for (Path own : List.of(input, output.getParent())) {
      hdfs.fs.setOwner(own, "ann", null);
      hdfs.fs.setPermission(own, new FsPermission("700"));
    }
    hdfs.cluster.awaitReported(input);
    hdfs.hadoopEc(0, "seal", input.toString());
    List<StoredBlock> blocks = hdfs.cluster.blocks(input);
    hdfs.cluster.stop(blocks.subList(0, Kind.M));
    hdfs.cluster.declareDead();
    Disks.corrupt(blocks.get(2), SECTOR);
    Disks.corrupt(blocks.get(3), 2 * SECTOR);

    UserGroupInformation.loginUserFromKeytabAndReturnUGI("ann", keytab())
        .doAs((PrivilegedExceptionAction<Job>) () -> copy(input, output));

    Path copy = hdfs.parts(output).get(0);
    assertThat(hdfs.read(copy)).isEqualTo(LINES);
    assertThat(hdfs.fs.getFileStatus(copy).getOwner()).isEqualTo("ann");
    try (DistributedFileSystem stock = hdfs.cluster.newStockClient();
        InputStream in = stock.open(input)) {
      assertThatThrownBy(in::readAllBytes).isInstanceOf(IOException.class);
    }
  }

  private static Job copy(Path input, Path output) throws Exception {
    try (Job job = Job.getInstance(jobSettings(), "copy")) {
      FileInputFormat.addInputPath(job, input);
      FileOutputFormat.setOutputPath(job, output);
      job.setMapperClass(CopyWithToken.class);
      job.setNumReduceTasks(0);
      assertThat(job.waitForCompletion(true)).as("%s", job).isTrue();
      return job;
    }
  }

  static final class CopyWithToken extends Mapper<LongWritable, Text, Text, NullWritable> {
    @Override
    protected void setup(Context task) throws IOException {
      if (!UserGroupInformation.isSecurityEnabled()
          || UserGroupInformation.getCurrentUser().hasKerberosCredentials()) {
        throw new IOException("This task is to have security on, and no ticket.");
      }
    }

    @Override
    protected void map(LongWritable offset, Text line, Context task)
        throws IOException, InterruptedException {
      task.write(line, NullWritable.get());
    }
  }
}
