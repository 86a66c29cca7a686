package io.hadoopec.testcluster.suites;

import io.hadoopec.sd.SdCodec;
import org.apache.hadoop.hdfs.TestDistributedFileSystemWithECFile;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Nested;

/** On its own, because one of its cases counts all the bytes that its JVM has read. */
class ListingSuiteIT extends HadoopSuites {
  ListingSuiteIT() {
    super(new SdCodec());
  }

  @Nested
  class Listing extends TestDistributedFileSystemWithECFile {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }
}
