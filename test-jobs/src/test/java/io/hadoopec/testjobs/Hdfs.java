package io.hadoopec.testjobs;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** A cluster with the shipped settings, and a directory under /data for each {@link Kind}. */
final class Hdfs implements AutoCloseable {
  static final java.nio.file.Path CONF = java.nio.file.Path.of("../conf").toAbsolutePath();

  final LocalCluster cluster;
  final DistributedFileSystem fs;

  /** A local directory that lasts as long as the cluster. */
  final java.nio.file.Path scratch;

  Hdfs(int dataNodes) throws IOException {
    this(LocalCluster.shippedSettings(CONF), dataNodes);
  }

  Hdfs(Configuration site, int dataNodes) throws IOException {
    scratch = Files.createTempDirectory(java.nio.file.Path.of("target"), "hdfs").toAbsolutePath();
    cluster = new LocalCluster(site, scratch, dataNodes);
    fs = cluster.fs();
    for (Kind kind : Kind.striped()) {
      LocalCluster.enable(fs, kind.policy());
      mkdir(kind.directory(), kind);
    }
  }

  void mkdir(Path directory, Kind kind) throws IOException {
    fs.mkdirs(directory);
    if (kind != Kind.REPLICATED) {
      fs.setErasureCodingPolicy(directory, kind.policy().getName());
    }
  }

  void write(Path file, byte[] bytes) throws IOException {
    try (OutputStream out = fs.create(file)) {
      out.write(bytes);
    }
  }

  byte[] read(Path file) throws IOException {
    try (InputStream in = fs.open(file)) {
      return in.readAllBytes();
    }
  }

  /** The files of a job's input or output, by name. */
  List<Path> parts(Path directory) throws IOException {
    return Stream.of(fs.listStatus(directory, path -> path.getName().startsWith("part-")))
        .map(FileStatus::getPath)
        .map(Path::getPathWithoutSchemeAndAuthority)
        .toList();
  }

  void assertStoredAs(Kind kind, Path file) throws IOException {
    ErasureCodingPolicy policy = fs.getErasureCodingPolicy(file);
    assertThat(policy == null ? null : policy.getName())
        .as("the policy of %s", file)
        .isEqualTo(kind == Kind.REPLICATED ? null : kind.policy().getName());
  }

  /** The one block of a file in an archive's first put, such as {@code pack-000000.data0}. */
  StoredBlock archived(Path archive, String name) throws IOException {
    Path put = fs.listStatus(archive, path -> path.getName().startsWith("put-"))[0].getPath();
    return cluster.replicas(new Path(put, name)).get(0);
  }

  /** Runs the command line in this JVM, and fails unless it exits with this status. */
  static HdfsShell.Exit hadoopEc(Configuration conf, int status, String... arguments)
      throws IOException {
    HdfsShell.Exit exit = new HdfsShell(new Configuration(conf)).hadoopEc(arguments);
    exit.require(status);
    return exit;
  }

  String hadoopEc(int status, String... arguments) throws IOException {
    return hadoopEc(cluster.conf(), status, arguments).out();
  }

  @Override
  public void close() {
    cluster.close();
    FileUtil.fullyDelete(scratch.toFile());
  }
}
