package io.hadoopec.testcluster.suites;

import io.hadoopec.sd.SdCodec;
import org.apache.hadoop.hdfs.TestDistributedFileSystemWithECFile;
import org.apache.hadoop.hdfs.TestErasureCodingPolicies;
import org.apache.hadoop.hdfs.TestErasureCodingPolicyWithSnapshot;
import org.apache.hadoop.hdfs.TestSafeModeWithStripedFile;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Nested;

/**
 * The suites about the NameNode, to which all codecs look alike. SD's policy has schema options.
 */
class NamespaceSuitesIT extends HadoopSuites {
  NamespaceSuitesIT() {
    super(new SdCodec());
  }

  @Nested
  class Listing extends TestDistributedFileSystemWithECFile {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }

  @Nested
  class Policies extends TestErasureCodingPolicies {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }

  @Nested
  class SafeMode extends TestSafeModeWithStripedFile {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }

  @Nested
  class Snapshots extends TestErasureCodingPolicyWithSnapshot {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }
  }
}
