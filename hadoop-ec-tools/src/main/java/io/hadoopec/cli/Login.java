package io.hadoopec.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.SecurityUtil;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.UserGroupInformation.AuthenticationMethod;
import picocli.CommandLine.Option;

/** The options of a command that runs for longer than a Kerberos ticket lasts. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class Login {
  @Option(
      names = "--keytab",
      required = true,
      paramLabel = "FILE",
      description = "Log in to Kerberos from this keytab, and again before each ticket ends.")
  private Path keytab;

  @Option(
      names = "--principal",
      required = true,
      paramLabel = "NAME",
      description = "The principal in the keytab. _HOST stands for this machine.")
  private String principal;

  static boolean isNeeded(Configuration conf) {
    return SecurityUtil.getAuthenticationMethod(conf) != AuthenticationMethod.SIMPLE;
  }

  void logIn(Configuration conf) throws IOException {
    if (!isNeeded(conf)) {
      throw new IOException(
          "--keytab needs hadoop.security.authentication to be kerberos. Check HADOOP_CONF_DIR.");
    } else if (!Files.isReadable(keytab)) {
      throw new IOException(keytab + " is not a keytab that this user can read.");
    }
    UserGroupInformation.loginUserFromKeytab(
        SecurityUtil.getServerPrincipal(principal, ""), keytab.toAbsolutePath().toString());
  }
}
