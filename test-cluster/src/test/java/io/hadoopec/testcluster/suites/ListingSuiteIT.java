package io.hadoopec.testcluster.suites;

import io.hadoopec.internal.sd.SdCodec;
import org.apache.hadoop.hdfs.TestDistributedFileSystemWithECFile;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Nested;

/** On its own, because one of its cases counts all the bytes that its JVM has read. */
class ListingSuiteIT extends HadoopSuites {
  private final ErasureCodingPolicy policy = PolicyInstaller.use(new SdCodec());

  @Nested
  class Listing extends TestDistributedFileSystemWithECFile {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }
}
