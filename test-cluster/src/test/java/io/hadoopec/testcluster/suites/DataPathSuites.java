package io.hadoopec.testcluster.suites;

import io.hadoopec.Codec;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.hdfs.TestDFSStripedInputStream;
import org.apache.hadoop.hdfs.TestDFSStripedOutputStream;
import org.apache.hadoop.hdfs.TestReconstructStripedFile;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;

/** Reading, writing and rebuilding: the suites that every codec runs. */
abstract class DataPathSuites extends HadoopSuites {
  private final ErasureCodingPolicy policy;

  DataPathSuites(Codec codec) {
    policy = PolicyInstaller.use(codec);
  }

  @Nested
  class Reading extends TestDFSStripedInputStream {
    /** This suite turns heartbeats off, and each DataNode then spins, and starves every test. */
    @BeforeEach
    void letIdleDataNodesRest() {
      DataNodeFaultInjector.set(
          new DataNodeFaultInjector() {
            @Override
            public void endOfferService() {
              LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
            }
          });
    }

    @AfterEach
    void letDataNodesRun() {
      DataNodeFaultInjector.set(new DataNodeFaultInjector());
    }

    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }

  @Nested
  class Writing extends TestDFSStripedOutputStream {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }

  @Nested
  class Rebuilding extends TestReconstructStripedFile {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }
}
