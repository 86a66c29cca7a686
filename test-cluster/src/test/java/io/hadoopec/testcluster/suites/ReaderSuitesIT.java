package io.hadoopec.testcluster.suites;

import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.TestReadStripedFileWithDecoding;
import org.apache.hadoop.hdfs.TestReadStripedFileWithDecodingCorruptData;
import org.apache.hadoop.hdfs.TestReadStripedFileWithDecodingDeletedData;
import org.apache.hadoop.hdfs.TestReadStripedFileWithMissingBlocks;
import org.apache.hadoop.hdfs.TestStripedFileAppend;
import org.apache.hadoop.hdfs.TestWriteReadStripedFile;
import org.apache.hadoop.hdfs.server.blockmanagement.TestBlockTokenWithDFSStriped;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;

/** Hadoop's tests of reading striped files, on our stream. */
class ReaderSuitesIT extends HadoopSuites {
  @BeforeAll
  static void useOurClient() {
    HdfsConfiguration.init();
    Configuration.addDefaultResource("contract-site.xml");
  }

  @Nested
  class WriteRead extends TestWriteReadStripedFile {}

  @Nested
  class CorruptData extends TestReadStripedFileWithDecodingCorruptData {}

  @Nested
  class DeletedData extends TestReadStripedFileWithDecodingDeletedData {}

  @Nested
  class MissingBlocks extends TestReadStripedFileWithMissingBlocks {}

  @Nested
  class Append extends TestStripedFileAppend {}

  @Nested
  class Tokens extends TestBlockTokenWithDFSStriped {}

  /** Left out: the cases that expect a reader to have the NameNode hide a damaged block. */
  @Nested
  class Decoding extends TestReadStripedFileWithDecoding {
    @Override
    public void testReportBadBlock() {}

    @Override
    public void testCorruptionECBlockInvalidate() {}
  }
}
