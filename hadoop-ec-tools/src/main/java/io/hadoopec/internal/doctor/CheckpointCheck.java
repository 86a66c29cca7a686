package io.hadoopec.internal.doctor;

import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.hadoop.WebPages;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;

/** The daemons that replay the NameNode's edits. They need the codecs as it does. */
final class CheckpointCheck {
  private static final String TOPIC = "secondary";
  private static final String FIX = "Put hadoop-ec.jar on its class path, and restart it.";

  private CheckpointCheck() {}

  /** It asks a SecondaryNameNode only where the settings say which machine it is on. */
  static Check run(Configuration conf, boolean hasOurPolicies) throws InterruptedIOException {
    String finding = "not checked: a SecondaryNameNode, a standby or an observer needs the jar too";
    try (WebPages web = new WebPages(conf)) {
      String key = "dfs.namenode.secondary." + web.scheme() + "-address";
      String address = conf.getTrimmed(key, "");
      if (address.isEmpty() || address.startsWith("0.0.0.0:") || address.endsWith(":0")) {
        return Check.note(TOPIC, finding, "See that it has the jar, or set " + key + " here.");
      }
      String secondary = "the SecondaryNameNode at " + address;
      return DataNodeChecks.hasJar(web, URI.create(web.scheme() + "://" + address))
          ? Check.ok(TOPIC, secondary + " has the jar")
          : Check.lack(
              hasOurPolicies,
              TOPIC,
              secondary + " lacks the jar, so its checkpoints fail or disable our policies",
              FIX);
    } catch (IOException | RuntimeException e) {
      Interrupts.check(e);
      return Check.note(
          TOPIC,
          finding + ", and /jmx did not answer",
          "Run this where its web port can be reached.");
    }
  }
}
