package io.hadoopec.testcluster.federation;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.hdfs.HadoopEcFileSystem;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.HdfsShell;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ArchiveRig;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.SmallFiles;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.viewfs.ConfigUtil;
import org.apache.hadoop.fs.viewfs.ViewFileSystemOverloadScheme;
import org.apache.hadoop.hdfs.ViewDistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A mount table over two clusters, under which no path has the name that it has on its HDFS. */
@Tag("long")
class ViewFsIT {
  @RegisterExtension static final ClusterExtension NEAR = cluster(SmallFiles.BLOCKS + 1);
  @RegisterExtension static final ClusterExtension FAR = cluster(3);

  private static final ErasureCodingPolicy TWO_PLUS_ONE =
      new ErasureCodingPolicy(new ECSchema("sd", 2, 1), SmallFiles.CELL);

  private final LocalCluster near = NEAR.get();
  private final LocalCluster far = FAR.get();
  private final Configuration conf = new Configuration(near.conf());

  private static ClusterExtension cluster(int nodes) {
    return new ClusterExtension(
        directory -> new LocalCluster(ClusterExtension.shippedSettings(), directory, nodes));
  }

  @BeforeEach
  void mount() throws IOException {
    conf.set("fs.defaultFS", "viewfs://table");
    for (String scheme : List.of("viewfs", "ae")) {
      conf.setBoolean("fs." + scheme + ".impl.disable.cache", true);
    }
    link("/data/near", near.uri() + "/real");
    link("/data/far", far.uri().toString());
    near.fs().mkdirs(new Path("/real"));
  }

  private void link(String path, String target) {
    ConfigUtil.addLink(conf, "table", path, URI.create(target));
  }

  private String run(int status, String arguments) throws IOException {
    return new HdfsShell(new Configuration(conf))
        .hadoopEc(arguments.split(" ", -1))
        .require(status);
  }

  private TestFile writeFar(String path) throws IOException {
    return TestFile.write(far, TWO_PLUS_ONE, new Path(path), 1000);
  }

  @Test
  void readersBehindMountsUseTheSeal() throws IOException {
    TestFile file = SmallFiles.write(near, "/real/file");
    assertThat(run(0, "seal viewfs://table/data/near/file"))
        .contains("sealed " + near.uri() + "/real/file");
    SmallFiles.rot(file, 0, 3, 4);

    Path mounted = new Path("/data/near/file");
    try (FileSystem view = FileSystem.get(conf)) {
      file.at(mounted).assertReadsRight(view);
    }
    try (InputStream in = FileContext.getFileContext(conf).open(mounted)) {
      assertThat(in.readAllBytes()).isEqualTo(file.bytes());
    }
  }

  @Test
  void directoryThatSpansMountsMeansThemAll(@TempDir java.nio.file.Path local) throws IOException {
    TestFile file = SmallFiles.write(near, "/real/file");
    Map<String, String> written = near.digests(file.path());
    SmallFiles.write(near, "/unmounted/file");
    writeFar("/real/file");
    link("/data/again", near.uri() + "/real/file");
    link("/data/local", local.toUri().toString());
    link("/data/dangling", near.uri() + "/nothing");

    assertThat(run(0, "seal /data"))
        .contains("sealed " + near.uri() + "/real/file", "sealed " + far.uri() + "/real/file")
        .contains("Files: 2 sealed.", "left out: it is not HDFS", "/nothing is left out");
    assertThat(List.of(NEAR.seals(), FAR.seals())).allMatch(seals -> seals.size() == 1);
    assertThat(run(0, "status /")).contains(far.uri() + "/real/file", "2 files", "0 B not sealed");

    SmallFiles.rot(file, 1);
    assertThat(run(0, "scrub --repair /data")).contains("1 healthy, 1 healed");
    SmallFiles.assertHealed(file, written);
    assertThat(run(3, "status /data/typo")).contains("viewfs://table/data/typo does not exist");
    assertThat(run(3, "status /data/local")).contains("is not on HDFS");
  }

  @Test
  void fallbackAndNestedMountsCountToo() throws IOException {
    SmallFiles.write(near, "/real/file");
    SmallFiles.write(near, "/rest/data/loose");
    writeFar("/inner/file");
    conf.unset("fs.viewfs.mounttable.table.link./data/far");
    link("/data/near/nested", far.uri() + "/inner");
    ConfigUtil.addLinkFallback(conf, "table", URI.create(near.uri() + "/rest"));

    assertThat(run(0, "status /data/near")).contains("/real/file", "/inner/file", "2 files");
    assertThat(run(0, "status /data/loose")).contains("/rest/data/loose", "1 file");
    assertThat(run(0, "status /")).contains("/rest/data/loose", "3 files");
  }

  @Test
  void jobCoversEachHdfs(@TempDir java.nio.file.Path local) throws IOException {
    SmallFiles.write(near, "/real/file");
    writeFar("/real/file");
    conf.set("hadoop.tmp.dir", local.toString());
    conf.set("mapreduce.jobtracker.staging.root.dir", local.toString());
    conf.setInt("mapreduce.client.completion.pollinterval", 50);
    conf.setInt("mapreduce.client.progressmonitor.pollinterval", 50);

    assertThat(run(0, "seal --mapreduce /data"))
        .contains("sealed " + near.uri() + "/real/file", "sealed " + far.uri() + "/real/file");
  }

  @Test
  void guardTakesOneHdfsAndDoctorTakesAll() throws Exception {
    assertThat(run(2, "guard"))
        .contains(near.uri().toString(), far.uri().toString(), "Run one guard for each");
    assertThat(run(1, "doctor"))
        .contains(near.uri() + " has every codec", far.uri() + " has every codec");

    TestFile file = SmallFiles.write(near, "/real/file");
    FutureTask<String> command = new FutureTask<>(() -> run(0, "guard /data/near"));
    Thread guard = new Thread(command);
    guard.start();
    try {
      LocalCluster.await(
          "the seal", () -> command.isDone() || !near.fs().listXAttrs(file.path()).isEmpty());
    } finally {
      guard.interrupt();
      guard.join();
    }
    command.get();
    file.assertSealWorks();
  }

  @Test
  void archiveLivesBehindOneMount() throws IOException {
    TestFile file = SmallFiles.write(near, "/real/file");
    run(0, "archive create /data/far/new/vault --alpha 1");
    run(0, "archive put viewfs://table/data/far/new/vault /data/near/file");
    SmallFiles.rotArchive(far, "/new/vault");

    for (String prefix : List.of("ae://", "ae://viewfs-table")) {
      assertThat(SmallFiles.read(prefix + "/data/far/new/vault/file", conf))
          .isEqualTo(file.bytes());
    }
    run(1, "archive verify /data/far/new/vault");
    run(0, "archive repair /data/far/new/vault");
    run(0, "archive get /data/far/new/vault file /data/far/got");
    assertThat(SmallFiles.read(far.uri() + "/got", conf)).isEqualTo(file.bytes());

    assertThat(run(3, "archive create /data --alpha 1")).contains("not lie within one mount");
    assertThat(run(3, "archive create /data/x --alpha 1")).contains("not lie within one mount");
    assertThat(run(3, "archive put /data/far/new/vault /data/near")).contains("is a mount of");
    assertThat(run(3, "archive put /data/far/new/vault /data/far/new"))
        .contains("holds the archive");
  }

  @ParameterizedTest
  @CsvSource({
    "viewfs, io.hadoopec.hdfs.HadoopEcFileSystem",
    "hdfs, org.apache.hadoop.fs.viewfs.ViewFileSystemOverloadScheme",
    "hdfs, org.apache.hadoop.hdfs.ViewDistributedFileSystem"
  })
  void packWithRotAtBothEndsStillServesItsOtherBlocks(String scheme, String hdfs)
      throws IOException {
    TestFile file = SmallFiles.write(near, "/real/file");
    run(0, "archive create /data/far/vault --alpha 1 --format 1");
    run(0, "archive put /data/far/vault /data/near/file");
    StoredBlock data = SmallFiles.pack(far, "/vault", "data");
    Disks.corrupt(data, 0);
    Disks.corrupt(data, Files.size(data.file()) - ArchiveRig.BLOCK);
    Disks.corrupt(SmallFiles.pack(far, "/vault", "h"), 20 * ArchiveRig.BLOCK);

    conf.set("fs.hdfs.impl", hdfs);
    conf.set("fs.viewfs.overload.scheme.target.hdfs.impl", HadoopEcFileSystem.class.getName());
    Path member = new Path("ae://" + scheme + "-table/data/far/vault/file");
    byte[] bytes = new byte[file.bytes().length];
    try (FileSystem archives = member.getFileSystem(conf);
        FSDataInputStream in = archives.open(member)) {
      // In one read: a later one that fails would start afresh, and not meet the first block.
      in.readFully(0, bytes);
    }
    assertThat(bytes).isEqualTo(file.bytes());
  }

  @ParameterizedTest
  @ValueSource(classes = {ViewFileSystemOverloadScheme.class, ViewDistributedFileSystem.class})
  void mountTableThatCallsItselfHdfsGetsOurReaderAndCommandsSayWhatToDo(Class<?> kind)
      throws IOException {
    TestFile file = SmallFiles.write(near, "/real/file");
    conf.set("fs.hdfs.impl", kind.getName());
    conf.setBoolean("fs.hdfs.impl.disable.cache", true);
    conf.set("fs.viewfs.overload.scheme.target.hdfs.impl", HadoopEcFileSystem.class.getName());

    assertThat(run(3, "seal hdfs://table/data/near"))
        .contains("-D fs.hdfs.impl=" + HadoopEcFileSystem.class.getName(), "viewfs://table/");
    run(0, "-D fs.hdfs.impl=" + HadoopEcFileSystem.class.getName() + " seal viewfs://table/data");

    SmallFiles.rot(file, 0, 3, 4);
    assertThat(SmallFiles.read("hdfs://table/data/near/file", conf)).isEqualTo(file.bytes());
  }
}
