package io.hadoopec.testcluster.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.InMaintenance;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Duration;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Kerberos, {@code dfs.data.transfer.protection}, and two NameNodes behind a logical name. */
@Tag("slow")
class SecureHaIT {
  @RegisterExtension
  @Order(1)
  static final Kerberos KERBEROS = new Kerberos();

  @RegisterExtension
  @Order(2)
  static final ClusterExtension CLUSTER =
      new ClusterExtension(
          directory ->
              LocalCluster.withStandby(settings(), directory, SmallFiles.DATA_NODES, "the-pair"));

  private final LocalCluster cluster = CLUSTER.get();

  private static Configuration settings() {
    Configuration site = KERBEROS.settings();
    site.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    return site;
  }

  @Nested
  class Transfers extends SecureCases {
    Transfers() {
      super(KERBEROS, CLUSTER);
    }
  }

  @Nested
  class Owners extends OwnerCases {
    Owners() {
      super(KERBEROS, CLUSTER);
    }
  }

  @Nested
  class Failovers extends FailoverCases {
    Failovers() {
      super(CLUSTER);
    }
  }

  /** An ordinary user has nothing but the active NameNode's fsck to go by. */
  @Test
  void maintenanceIsToldFromDamageAfterFailover() throws Exception {
    TestFile file = SmallFiles.write(cluster, "/a/file");
    cluster.failOver();
    FSNamesystem active = cluster.hadoop().getNamesystem(1 - cluster.standby());
    try (InMaintenance away = new InMaintenance(active, file.blocks(1).get(0).node())) {
      assertThat(KERBEROS.asAnn(() -> CLUSTER.hadoopEc(0, "status", "/a")))
          .contains("in maintenance: 1 file");
    }
  }

  /** The failover makes it authenticate anew, after the ticket that it began with has ended. */
  @Test
  @Tag("long")
  void guardOutlivesItsTicket(@TempDir java.nio.file.Path directory) throws Exception {
    SmallFiles.write(cluster, "/a/early");
    try (Jvm guard = startGuard(directory)) {
      guard.awaitOutput("sealed /a/early");
      // Hadoop logs in again at four fifths of a ticket's life, so twice is past the first's end.
      guard.await("two logins", () -> guard.output().split("Initiating re-login", -1).length > 2);
      cluster.failOver();
      TestFile late = SmallFiles.moveIn(cluster, "/a/late");

      guard.awaitOutput("sealed /a/late");
      late.assertSealWorks();
    }
  }

  private Jvm startGuard(java.nio.file.Path directory) throws IOException {
    java.nio.file.Path site = directory.resolve("site.xml");
    Configuration conf = new Configuration(cluster.conf());
    conf.setInt("hadoop.kerberos.min.seconds.before.relogin", 1);
    try (OutputStream out = Files.newOutputStream(site)) {
      conf.writeXml(out);
    }
    java.nio.file.Path logging =
        Files.writeString(
            directory.resolve("log4j.properties"),
            """
            log4j.rootLogger=WARN,out
            log4j.appender.out=org.apache.log4j.ConsoleAppender
            log4j.appender.out.layout=org.apache.log4j.EnhancedPatternLayout
            log4j.appender.out.layout.ConversionPattern=%m%n%throwable{0}
            log4j.logger.org.apache.hadoop.security.UserGroupInformation=DEBUG
            """);
    return new JavaCommand()
        .with(
            KERBEROS.flagForTicketsOf(Duration.ofSeconds(5)),
            "-Dlog4j.configuration=" + logging.toUri(),
            "-XX:TieredStopAtLevel=1")
        .hadoopEc(
            cluster.uri(),
            "-conf",
            site.toString(),
            "guard",
            "--keytab=" + KERBEROS.keytab(),
            "--principal=" + Kerberos.SUPERUSER,
            "--check-every=1s",
            "/a");
  }

  @Test
  void guardServesItsPageOnLoopbackOnly() throws IOException {
    assertThat(CLUSTER.hadoopEc(3, "guard", "--http", "192.0.2.1:0")).contains("only a loopback");
  }

  @Test
  void guardNamesWhatIsWrongWithItsLogin() throws IOException {
    assertThat(CLUSTER.hadoopEc(2, "guard", "--keytab", KERBEROS.keytab())).contains("--principal");
    assertThat(CLUSTER.hadoopEc(3, "guard", "--keytab", "/no/such", "--principal", "hdfs"))
        .contains("/no/such is not a keytab");
    assertThat(CLUSTER.hadoopEc(3, "guard", "--keytab", KERBEROS.keytab(), "--principal", "bob"))
        .contains("failure to login", "bob");
  }
}
