package io.hadoopec.internal.convert;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.operation.Walk;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.crypto.key.JavaKeyStoreProvider;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** Makes files to convert, and looks at what became of them. */
record Trees(ClusterExtension extension) {
  static final int MIB = 1 << 20;

  /** With a key store, and with files that close at once. */
  static Configuration settings(Configuration site) {
    String keyStore = "target/keys-" + ProcessHandle.current().pid() + ".jks";
    site.set(
        CommonConfigurationKeysPublic.HADOOP_SECURITY_KEY_PROVIDER_PATH,
        JavaKeyStoreProvider.SCHEME_NAME
            + "://file"
            + java.nio.file.Path.of(keyStore).toAbsolutePath());
    site.setInt("dfs.client.block.write.locateFollowingBlock.initial.delay.ms", 5);
    site.setInt("dfs.client.block.write.locateFollowingBlock.retries", 15);
    site.setInt("dfs.client.retry.window.base", 10);
    return site;
  }

  LocalCluster cluster() {
    return extension.get();
  }

  DistributedFileSystem fs() throws IOException {
    return cluster().fs();
  }

  /** A replicated file, which names the policy that it is to get. */
  TestFile replicated(String path, int length, ErasureCodingPolicy later) throws IOException {
    byte[] bytes = new byte[length];
    new Random(31L * path.hashCode() + length).nextBytes(bytes);
    Path file = new Path(null, null, path);
    try (OutputStream out =
        fs().createFile(file)
            .recursive()
            .replicate()
            .replication((short) 3)
            .blockSize(TestFile.BLOCK_SIZE)
            .build()) {
      out.write(bytes);
    }
    return new TestFile(cluster(), later, file, bytes);
  }

  void zone(String path) throws Exception {
    String key = "key" + System.nanoTime();
    DFSTestUtil.createKey(key, cluster().hadoop(), cluster().conf());
    fs().getClient().setKeyProvider(cluster().hadoop().getNamesystem().getProvider());
    fs().mkdirs(new Path(path));
    fs().createEncryptionZone(new Path(path), key);
  }

  /** As {@code chown -R} does. */
  void give(String path, String owner, String group) throws IOException {
    fs().setOwner(new Path(path), owner, group);
    if (status(path).isDirectory()) {
      for (FileStatus child : fs().listStatus(new Path(path))) {
        give(child.getPath().toUri().getPath(), owner, group);
      }
    }
  }

  HdfsFileStatus status(String path) throws IOException {
    return fs().getClient().getFileInfo(path);
  }

  String policyOf(TestFile file) throws IOException {
    ErasureCodingPolicy policy = fs().getErasureCodingPolicy(file.path());
    return policy == null ? "replication" : policy.getName();
  }

  /** All that must stay, as text. */
  String attributes(Path file) throws IOException {
    FileStatus status = fs().getFileStatus(file);
    Map<String, String> xattrs = new TreeMap<>();
    fs().getXAttrs(file).forEach((name, value) -> xattrs.put(name, Arrays.toString(value)));
    xattrs.keySet().removeIf(name -> name.startsWith("user.hadoop-ec."));
    return List.of(
            status.getLen(),
            status.getModificationTime(),
            status.getAccessTime(),
            fs().getAclStatus(file),
            status.getPermission(),
            xattrs,
            fs().getStoragePolicy(file).getName())
        .toString();
  }

  String convert(int status, String policy, String... words) throws IOException {
    return extension.hadoopEc(status, join(List.of("convert", "--policy", policy), words));
  }

  JsonNode json(int status, String... words) throws IOException {
    var exit = extension.hadoopEc(join(List.of(words), "--json"));
    exit.require(status);
    return new ObjectMapper().readTree(exit.out());
  }

  private static String[] join(List<String> first, String... rest) {
    return Stream.concat(first.stream(), Stream.of(rest)).toArray(String[]::new);
  }

  long edits() {
    return cluster().hadoop().getNamesystem().getEditLog().getLastWrittenTxId();
  }

  /** The stages and their copies, anywhere. */
  List<String> staged() throws IOException {
    List<String> found = new ArrayList<>();
    collect(new Path("/"), found);
    return found;
  }

  private void collect(Path directory, List<String> found) throws IOException {
    var page = fs().getClient().listPaths(directory.toString(), HdfsFileStatus.EMPTY_NAME);
    for (HdfsFileStatus child : page == null ? new HdfsFileStatus[0] : page.getPartialListing()) {
      Path path = new Path(null, null, child.getFullName(directory.toString()));
      if (path.getName().startsWith(Walk.STAGE_PREFIX)) {
        found.add(path.toString());
      }
      if (child.isDirectory()) {
        collect(path, found);
      }
    }
  }

  void assertNothingIsLeft() throws IOException {
    assertThat(staged()).isEmpty();
    assertThat(cluster().hadoop().getNamesystem().getNumFilesUnderConstruction()).isZero();
  }
}
