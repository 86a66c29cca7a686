package io.hadoopec.testjobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * What a job has to read through. Each directory, and the archive, has two parts. Only the second
 * gets bad sectors, so one job meets both cases. The cluster has no spare node, and never heals.
 */
final class Damage {
  static final int DATA_NODES = Kind.K + Kind.M;

  private static final Path ARCHIVE = new Path("/data/ARCHIVE");
  private static final int SECTOR = 4096;

  private final Hdfs hdfs;

  Damage(Hdfs hdfs) {
    this.hdfs = hdfs;
  }

  /** Puts the replicated directory of this name into the archive, and returns its URI there. */
  String archive(String name) throws IOException {
    hdfs.hadoopEc(0, "archive", "create", ARCHIVE.toString(), "--alpha", "3");
    hdfs.hadoopEc(0, "archive", "put", ARCHIVE.toString(), Kind.REPLICATED.path(name).toString());
    return "ae://hdfs-" + hdfs.fs.getUri().getAuthority() + new Path(ARCHIVE, name);
  }

  /** Spoils a different sector in each of m + 1 blocks. Doing it again undoes it. */
  void flipScatteredSectors(String name) throws IOException {
    for (Kind kind : Kind.striped()) {
      Path part = secondPart(kind, name);
      hdfs.cluster.awaitReported(part);
      for (StoredBlock block : hdfs.cluster.blocks(part).subList(0, Kind.M + 1)) {
        Disks.corrupt(block, (1L + block.index()) * SECTOR);
      }
    }
    rotArchive("data0");
  }

  /**
   * Seals the directories of this name, stops m nodes, and spoils a sector in two more blocks
   * wherever there is a seal. The nodes have data and parity of the archive.
   */
  void loseNodesAndSectors(String name) throws IOException {
    for (Kind kind : Kind.striped()) {
      for (Path part : hdfs.parts(kind.path(name))) {
        hdfs.cluster.awaitReported(part);
      }
      hdfs.hadoopEc(0, "seal", kind.path(name).toString());
    }
    rotArchive("rh0");
    StoredBlock data = pack("data0");
    StoredBlock parity = pack("h0").node().equals(data.node()) ? pack("h1") : pack("h0");
    hdfs.cluster.stop(List.of(data, parity));
    hdfs.cluster.declareDead();
    for (Kind kind : Kind.striped()) {
      List<StoredBlock> left = hdfs.cluster.blocks(secondPart(kind, name));
      assertThat(left).hasSize(Kind.K);
      if (kind.hasSeals) {
        Disks.corrupt(left.get(0), SECTOR);
        Disks.corrupt(left.get(1), 2 * SECTOR);
      }
    }
  }

  /**
   * Shows that the damage is real. This comes last, since Hadoop's reader reports what it meets.
   */
  void assertBeyondHadoopsReader(String name) throws IOException {
    try (DistributedFileSystem stock = hdfs.cluster.newStockClient();
        InputStream in = stock.open(secondPart(Kind.RS, name))) {
      assertThatThrownBy(in::readAllBytes).isInstanceOf(IOException.class);
    }
  }

  private Path secondPart(Kind kind, String name) throws IOException {
    List<Path> parts = hdfs.parts(kind.path(name));
    assertThat(parts).hasSize(2);
    return parts.get(1);
  }

  private StoredBlock pack(String lane) throws IOException {
    return hdfs.archived(ARCHIVE, "pack-000000." + lane);
  }

  private void rotArchive(String lane) throws IOException {
    Disks.corrupt(pack(lane), Files.size(pack(lane).file()) * 3 / 4);
  }
}
