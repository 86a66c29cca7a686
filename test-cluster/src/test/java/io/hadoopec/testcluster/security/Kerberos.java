package io.hadoopec.testcluster.security;

import io.hadoopec.testcluster.rig.ClusterExtension;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.List;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.minikdc.MiniKdc;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A KDC on loopback, with keys for the superuser {@code hdfs} and for the ordinary {@code ann}. */
final class Kerberos implements BeforeAllCallback, AfterAllCallback {
  static final String SUPERUSER = "hdfs/localhost@EXAMPLE.COM";
  private static final String WEB = "HTTP/localhost@EXAMPLE.COM";

  private java.nio.file.Path directory;
  private MiniKdc kdc;

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    if (ClusterExtension.isNested(context)) {
      return;
    }
    directory = Files.createTempDirectory(java.nio.file.Path.of("target"), "kdc").toAbsolutePath();
    Properties settings = MiniKdc.createConf();
    settings.setProperty(MiniKdc.KDC_BIND_ADDRESS, "127.0.0.1");
    // Left to itself, it would look for a free port on every interface.
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      settings.setProperty(MiniKdc.KDC_PORT, Integer.toString(free.getLocalPort()));
    }
    kdc = new MiniKdc(settings, directory.toFile());
    kdc.start();
    kdc.createPrincipal(new File(keytab()), "hdfs/localhost", "HTTP/localhost", "ann");
  }

  String keytab() {
    return directory.resolve("all.keytab").toString();
  }

  /** The shipped settings, with Kerberos, block tokens, and SASL on every transfer. */
  Configuration settings() {
    Configuration site = ClusterExtension.withBlockTokens();
    site.set("hadoop.security.authentication", "kerberos");
    site.set("hadoop.user.group.static.mapping.overrides", "hdfs=;ann=");
    site.set("dfs.data.transfer.protection", "integrity");
    for (String daemon : List.of("namenode", "datanode")) {
      site.set("dfs." + daemon + ".kerberos.principal", SUPERUSER);
      site.set("dfs." + daemon + ".keytab.file", keytab());
    }
    site.set("dfs.web.authentication.kerberos.principal", WEB);
    site.set("dfs.web.authentication.kerberos.keytab", keytab());
    return site;
  }

  <T> T asAnn(PrivilegedExceptionAction<T> action) throws IOException, InterruptedException {
    return UserGroupInformation.loginUserFromKeytabAndReturnUGI("ann", keytab()).doAs(action);
  }

  /** The flag for a JVM whose tickets last this long. */
  String flagForTicketsOf(Duration life) throws IOException {
    String text =
        Files.readString(kdc.getKrb5conf().toPath())
            .replace("[libdefaults]", "[libdefaults]\n    ticket_lifetime = " + life.toSeconds());
    return "-Djava.security.krb5.conf=" + Files.writeString(directory.resolve("short.conf"), text);
  }

  @Override
  public void afterAll(ExtensionContext context) {
    if (!ClusterExtension.isNested(context)) {
      kdc.stop();
      FileUtil.fullyDelete(directory.toFile());
    }
  }
}
