package io.hadoopec.testcluster.suites;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.sd.SdCodec;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.contract.hdfs.HDFSContract;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractAppend;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractBulkDelete;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractConcat;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractCreate;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractDelete;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractGetFileStatus;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractLeaseRecovery;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractMkdir;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractMultipartUploader;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractOpen;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractPathHandle;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractRename;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractRootDirectory;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractSafeMode;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractSeek;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractSetTimes;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractUnbuffer;
import org.apache.hadoop.fs.contract.hdfs.TestHDFSContractVectoredRead;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.params.ParameterizedClass;

/** Hadoop's file system contract on our client, and its reading part again on striped files. */
class ContractSuitesIT extends HadoopSuites {
  @BeforeAll
  static void useOurClient() {
    HdfsConfiguration.init();
    Configuration.addDefaultResource("contract-site.xml");
  }

  /** Cells of 1 KiB, so that the contract's small files span blocks and groups. */
  private static void stripeEverything() throws IOException {
    MiniDFSCluster cluster = HDFSContract.getCluster();
    cluster.startDataNodes(cluster.getConfiguration(0), 3, true, null, null);
    cluster.waitActive();
    DistributedFileSystem fs = cluster.getFileSystem();
    assertThat(fs).isInstanceOf(HadoopEcFileSystem.class);
    ErasureCodingPolicy policy = new SdCodec().policy(3, 2, 1024);
    fs.addErasureCodingPolicies(new ErasureCodingPolicy[] {policy});
    fs.enableErasureCodingPolicy(policy.getName());
    fs.setErasureCodingPolicy(new Path("/"), policy.getName());
  }

  @Nested
  class Append extends TestHDFSContractAppend {}

  @Nested
  class BulkDelete extends TestHDFSContractBulkDelete {}

  @Nested
  class Concat extends TestHDFSContractConcat {}

  @Nested
  class Create extends TestHDFSContractCreate {}

  @Nested
  class Delete extends TestHDFSContractDelete {}

  @Nested
  class GetFileStatus extends TestHDFSContractGetFileStatus {}

  @Nested
  class LeaseRecovery extends TestHDFSContractLeaseRecovery {}

  @Nested
  class Mkdir extends TestHDFSContractMkdir {}

  @Nested
  class MultipartUploader extends TestHDFSContractMultipartUploader {}

  @Nested
  class Open extends TestHDFSContractOpen {}

  @Nested
  class PathHandle extends TestHDFSContractPathHandle {}

  @Nested
  class Rename extends TestHDFSContractRename {}

  @Nested
  class RootDirectory extends TestHDFSContractRootDirectory {}

  @Nested
  class SafeMode extends TestHDFSContractSafeMode {}

  @Nested
  class Seek extends TestHDFSContractSeek {}

  @Nested
  class SetTimes extends TestHDFSContractSetTimes {}

  @Nested
  class Unbuffer extends TestHDFSContractUnbuffer {}

  @Nested
  @ParameterizedClass
  class VectoredRead extends TestHDFSContractVectoredRead {
    VectoredRead(String bufferType) {
      super(bufferType);
    }
  }

  @Nested
  class StripedOpen extends TestHDFSContractOpen {
    @BeforeAll
    static void stripe() throws IOException {
      stripeEverything();
    }
  }

  @Nested
  class StripedSeek extends TestHDFSContractSeek {
    @BeforeAll
    static void stripe() throws IOException {
      stripeEverything();
    }
  }

  @Nested
  class StripedUnbuffer extends TestHDFSContractUnbuffer {
    @BeforeAll
    static void stripe() throws IOException {
      stripeEverything();
    }
  }

  @Nested
  @ParameterizedClass
  class StripedVectoredRead extends TestHDFSContractVectoredRead {
    StripedVectoredRead(String bufferType) {
      super(bufferType);
    }

    @BeforeAll
    static void stripe() throws IOException {
      stripeEverything();
    }
  }
}
