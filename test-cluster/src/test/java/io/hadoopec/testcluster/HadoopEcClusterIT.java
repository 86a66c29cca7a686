package io.hadoopec.testcluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.Codec;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.namenode.FSEditLog;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The extension for other projects' tests. The examples project has its ordinary use. */
class HadoopEcClusterIT {
  @RegisterExtension static final HadoopEcCluster CLUSTER = new HadoopEcCluster(1);

  /** That is the level of a project that has not configured log4j. */
  @Test
  void addsPoliciesWhileTheNameNodeLogsAtDebugLevel() throws IOException {
    ErasureCodingPolicy policy = Codec.named("sd").policies().get(0);
    Path directory = new Path("/cold");
    Logger log = Logger.getLogger(FSEditLog.class);
    Level before = log.getLevel();
    log.setLevel(Level.DEBUG);
    log.setAdditivity(false);
    try {
      for (int i = 0; i < 500; i++) {
        CLUSTER.mkdirs(directory, policy);
      }
    } finally {
      log.setLevel(before);
      log.setAdditivity(true);
    }
    assertThat(CLUSTER.fs().getErasureCodingPolicy(directory).getName())
        .isEqualTo(policy.getName());
  }
}
