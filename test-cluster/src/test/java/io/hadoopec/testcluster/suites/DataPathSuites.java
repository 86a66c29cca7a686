package io.hadoopec.testcluster.suites;

import io.hadoopec.Codec;
import org.apache.hadoop.hdfs.TestDFSStripedInputStream;
import org.apache.hadoop.hdfs.TestDFSStripedOutputStream;
import org.apache.hadoop.hdfs.TestReconstructStripedFile;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Nested;

/** Reading, writing and rebuilding: the suites that every codec runs. */
abstract class DataPathSuites extends HadoopSuites {
  private final ErasureCodingPolicy policy;

  DataPathSuites(Codec codec) {
    policy = PolicyInstaller.use(codec);
  }

  @Nested
  class Reading extends TestDFSStripedInputStream {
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
