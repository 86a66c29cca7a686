package io.hadoopec.testcluster.rig;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;

/** Files of 3+2 blocks with small cells, for clusters of few nodes. */
public final class SmallFiles {
  public static final int BLOCKS = 5;

  /** With two spares. */
  public static final int DATA_NODES = BLOCKS + 2;

  public static final int CELL = 64 << 10;
  public static final int BLOCK_SIZE = 1 << 20;
  public static final ErasureCodingPolicy SD =
      new ErasureCodingPolicy(new ECSchema("sd", 3, 2), CELL);
  public static final ErasureCodingPolicy ROWS =
      new ErasureCodingPolicy(new ECSchema("rotated-rs-rows", 3, 2), CELL);

  private SmallFiles() {}

  /** One stripe. */
  public static TestFile write(LocalCluster cluster, String path) throws IOException {
    return TestFile.write(cluster, SD, new Path(path), 3 * CELL - 77, BLOCK_SIZE);
  }

  /** A guard sees the file only once the NameNode lists all its blocks. */
  public static TestFile moveIn(LocalCluster cluster, String path) throws IOException {
    TestFile file = write(cluster, "/aside/file");
    cluster.fs().rename(file.path(), new Path(path));
    return file.at(new Path(path));
  }

  public static TestFile writeTwoGroups(LocalCluster cluster, String path) throws IOException {
    return TestFile.write(cluster, SD, new Path(path), 3 * BLOCK_SIZE + 3 * CELL, BLOCK_SIZE);
  }

  /** Spoils the same sector of these blocks. */
  public static void rot(TestFile file, int... blocks) throws IOException {
    for (StoredBlock block : file.blocks(blocks)) {
      Disks.corrupt(block, 5000);
    }
  }

  /** Waits until the NameNode lists just these bytes, and reads them with Hadoop's own client. */
  public static void assertHealed(TestFile file, Map<String, String> written) throws IOException {
    LocalCluster.await(
        "the healed blocks", () -> file.cluster().digests(file.path()).equals(written));
    try (DistributedFileSystem stock = file.cluster().newStockClient()) {
      file.assertReadsRight(stock);
    }
  }

  /** Spoils the first byte of the data of an archive's first put. */
  public static void rotArchive(LocalCluster cluster, String archive) throws IOException {
    Disks.corrupt(pack(cluster, archive, "data0"), 0);
  }

  /** A pack of the first segment, such as {@code data0} or {@code h2}. */
  public static StoredBlock pack(LocalCluster cluster, String archive, String lane)
      throws IOException {
    Path packs = new Path(archive + "/put-*/pack-000000." + lane);
    return cluster.replicas(cluster.fs().globStatus(packs)[0].getPath()).get(0);
  }

  public static byte[] read(String path, Configuration conf) throws IOException {
    try (InputStream in = new Path(path).getFileSystem(conf).open(new Path(path))) {
      return in.readAllBytes();
    }
  }
}
