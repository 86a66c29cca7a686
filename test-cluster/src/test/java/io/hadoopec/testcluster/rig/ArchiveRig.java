package io.hadoopec.testcluster.rig;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.JavaCommand;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Sha256;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.security.UserGroupInformation;

/** A cluster with archives on it, the command line, and ways to damage an archive's files. */
public final class ArchiveRig implements AutoCloseable {
  public static final int BLOCK = 4096;

  public final LocalCluster cluster;
  public final DistributedFileSystem fs;
  private final java.nio.file.Path directory;

  public ArchiveRig(int dataNodes) throws IOException {
    this(ClusterExtension.shippedSettings(), dataNodes);
  }

  public ArchiveRig(Configuration site, int dataNodes) throws IOException {
    this(site, dataNodes, 1);
  }

  /** The nodes are dealt over so many racks. */
  public ArchiveRig(Configuration site, int dataNodes, int racks) throws IOException {
    directory = Files.createTempDirectory(java.nio.file.Path.of("target"), "hdfs").toAbsolutePath();
    String[] names = new String[dataNodes];
    Arrays.setAll(names, node -> "/rack" + node % racks);
    cluster =
        racks == 1
            ? new LocalCluster(site, directory, dataNodes)
            : LocalCluster.withRacks(site, directory, names);
    fs = cluster.fs();
  }

  /** Runs {@code archive}, fails unless it exits with this status, and returns its output. */
  public String run(int status, String... arguments) throws IOException {
    return new HdfsShell(cluster.conf()).hadoopEc(archive(arguments)).require(status);
  }

  /** Likewise, as an ordinary user. */
  public String runAsAnn(int status, String... arguments) throws Exception {
    return UserGroupInformation.createRemoteUser("ann")
        .doAs((PrivilegedExceptionAction<String>) () -> run(status, arguments));
  }

  public String shell(int status, String... words) throws IOException {
    return attempt(words).require(status);
  }

  public HdfsShell.Exit attempt(String... words) throws IOException {
    return new HdfsShell(cluster.conf()).attempt(words);
  }

  /** Starts {@code archive} in a JVM of its own. */
  public Jvm start(String... arguments) throws IOException {
    return new JavaCommand().hadoopEc(cluster.uri(), archive(arguments));
  }

  private static String[] archive(String... arguments) {
    return Stream.concat(Stream.of("archive"), Stream.of(arguments)).toArray(String[]::new);
  }

  /** Writes a source file to HDFS, and returns its bytes. */
  public byte[] source(String path, int length) throws IOException {
    byte[] bytes = new byte[length];
    new Random(path.hashCode()).nextBytes(bytes);
    try (OutputStream out = fs.create(new Path(path))) {
      out.write(bytes);
    }
    return bytes;
  }

  public byte[] read(String path) throws IOException {
    try (InputStream in = new Path(path).getFileSystem(cluster.conf()).open(new Path(path))) {
      return in.readAllBytes();
    }
  }

  /** All files below a directory. */
  public List<Path> files(String path) throws IOException {
    List<Path> files = new ArrayList<>();
    for (RemoteIterator<? extends FileStatus> all = fs.listFiles(new Path(path), true);
        all.hasNext(); ) {
      files.add(all.next().getPath());
    }
    return files;
  }

  /** A file of an archive's first put. */
  public Path file(String archive, String name) throws IOException {
    return fs.globStatus(new Path(archive + "/put-000001-*/" + name))[0].getPath();
  }

  /** A pack of the first segment, such as {@code rh2}, or in format 1 {@code rh}. */
  public Path pack(String archive, String lane) throws IOException {
    return file(archive, "pack-000000." + lane);
  }

  public LocatedBlock located(Path file) throws IOException {
    return fs.getClient().getLocatedBlocks(file.toUri().getPath(), 0).get(0);
  }

  public DatanodeInfo node(Path file) throws IOException {
    assertThat(located(file).getLocations()).hasSize(1);
    return located(file).getLocations()[0];
  }

  public StoredBlock stored(Path file) throws IOException {
    List<StoredBlock> replicas = cluster.replicas(file);
    assertThat(replicas).hasSize(1);
    return replicas.get(0);
  }

  /** Flips a byte in each of these blocks, which count from 1. */
  public void rot(String archive, String lane, int... blocks) throws IOException {
    for (int block : blocks) {
      Disks.corrupt(stored(pack(archive, lane)), (block - 1L) * BLOCK + 100);
    }
  }

  public void forge(String archive, String lane, int block) throws IOException {
    Disks.forge(stored(pack(archive, lane)), (block - 1L) * BLOCK + 100);
  }

  /** The SHA-256 on disk of each file of a put, by path and HDFS block. */
  public Map<String, String> digests(String archive) throws IOException {
    Map<String, String> digests = new TreeMap<>();
    for (Path file : files(archive)) {
      if (file.getParent().getName().startsWith("put-")) {
        digests.put(file + " " + located(file).getBlock(), Sha256.of(stored(file).file()));
      }
    }
    return digests;
  }

  @Override
  public void close() {
    cluster.close();
    FileUtil.fullyDelete(directory.toFile());
  }
}
