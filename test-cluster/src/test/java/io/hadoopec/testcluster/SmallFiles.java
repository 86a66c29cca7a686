package io.hadoopec.testcluster;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;

/** Files of 3+2 blocks with small cells, for clusters of few nodes. */
final class SmallFiles {
  static final int BLOCKS = 5;

  /** With two spares. */
  static final int DATA_NODES = BLOCKS + 2;

  static final int CELL = 64 << 10;
  static final int BLOCK_SIZE = 1 << 20;
  static final ErasureCodingPolicy SD = new ErasureCodingPolicy(new ECSchema("sd", 3, 2), CELL);
  static final ErasureCodingPolicy ROWS =
      new ErasureCodingPolicy(new ECSchema("rotated-rs-rows", 3, 2), CELL);

  private SmallFiles() {}

  /** One stripe. */
  static TestFile write(LocalCluster cluster, String path) throws IOException {
    return TestFile.write(cluster, SD, new Path(path), 3 * CELL - 77, BLOCK_SIZE);
  }

  /** A guard sees the file only once the NameNode lists all its blocks. */
  static TestFile moveIn(LocalCluster cluster, String path) throws IOException {
    TestFile file = write(cluster, "/aside/file");
    cluster.fs().rename(file.path(), new Path(path));
    return file.at(new Path(path));
  }

  static TestFile writeTwoGroups(LocalCluster cluster, String path) throws IOException {
    return TestFile.write(cluster, SD, new Path(path), 3 * BLOCK_SIZE + 3 * CELL, BLOCK_SIZE);
  }

  /** Spoils the same sector of these blocks. */
  static void rot(TestFile file, int... blocks) throws IOException {
    for (StoredBlock block : file.blocks(blocks)) {
      Disks.corrupt(block, 5000);
    }
  }

  /** Waits until the NameNode lists just these bytes, and reads them with Hadoop's own client. */
  static void assertHealed(TestFile file, Map<String, String> written) throws IOException {
    LocalCluster.await(
        "the healed blocks", () -> file.cluster().digests(file.path()).equals(written));
    try (DistributedFileSystem stock = file.cluster().newStockClient()) {
      file.assertReadsRight(stock);
    }
  }

  /** Spoils the first byte of the data of an archive's first put. */
  static void rotArchive(LocalCluster cluster, String archive) throws IOException {
    Disks.corrupt(pack(cluster, archive, "data"), 0);
  }

  /** The first pack of this lane, such as {@code data} or {@code h}. */
  static StoredBlock pack(LocalCluster cluster, String archive, String lane) throws IOException {
    Path packs = new Path(archive + "/put-*/pack-000000." + lane);
    return cluster.replicas(cluster.fs().globStatus(packs)[0].getPath()).get(0);
  }

  static byte[] read(String path, Configuration conf) throws IOException {
    try (InputStream in = new Path(path).getFileSystem(conf).open(new Path(path))) {
      return in.readAllBytes();
    }
  }
}
