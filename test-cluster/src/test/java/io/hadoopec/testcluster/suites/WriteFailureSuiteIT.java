package io.hadoopec.testcluster.suites;

import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.TestDFSStripedOutputStreamWithFailure;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;

/** Hadoop's tests of DataNodes that fail during a write, with our client's writer. */
class WriteFailureSuiteIT extends HadoopSuites {
  @BeforeAll
  static void useOurClient() {
    HdfsConfiguration.init();
    Configuration.addDefaultResource("writer-site.xml");
  }

  @Nested
  class Failures extends TestDFSStripedOutputStreamWithFailure {}
}
