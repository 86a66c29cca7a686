package io.hadoopec.testcluster.suites;

import io.hadoopec.internal.sd.SdCodec;
import org.apache.hadoop.hdfs.TestErasureCodingPolicies;
import org.apache.hadoop.hdfs.TestErasureCodingPolicyWithSnapshot;
import org.apache.hadoop.hdfs.TestSafeModeWithStripedFile;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.Disabled;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/**
 * The suites about the NameNode, to which all codecs look alike. SD's policy has schema options.
 */
class NamespaceSuitesIT extends HadoopSuites {
  private static final String COUNTS_POLICIES =
      "It counts policies, and assumes that no user has added one";

  private final ErasureCodingPolicy policy = PolicyInstaller.use(new SdCodec());

  @Nested
  class Policies extends TestErasureCodingPolicies {
    @Override
    public ErasureCodingPolicy getEcPolicy() {
      return policy;
    }

    @Test
    @Disabled(COUNTS_POLICIES)
    @Override
    public void testAddECPoliciesExceeded() {}

    @Test
    @Disabled(COUNTS_POLICIES)
    @Override
    public void testAddErasureCodingPolicies() {}

    @Test
    @Disabled(COUNTS_POLICIES)
    @Override
    public void testGetAllErasureCodingPolicies() {}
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
