package io.hadoopec.testcluster.seal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.guard.SealSweep;
import io.hadoopec.internal.operation.Result;
import io.hadoopec.internal.operation.Sealer;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.rig.ClusterExtension;
import io.hadoopec.testcluster.rig.Policies;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The seal and status commands, and what a seal holds and gives away. */
class SealingIT {
  @RegisterExtension
  static final ClusterExtension CLUSTER = new ClusterExtension(ClusterExtension.shippedSettings());

  private static final UserGroupInformation OUTSIDER =
      UserGroupInformation.createUserForTesting("outsider", new String[] {"others"});

  private final LocalCluster cluster = CLUSTER.get();
  private final DistributedFileSystem fs = cluster.fs();

  SealingIT() throws IOException {}

  @Test
  void sealingAgainChangesNothing() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 100_000);
    FileStatus before = fs.getFileStatus(file.path());
    CLUSTER.hadoopEc(0, "seal", "/");
    List<Path> seals = CLUSTER.seals();
    assertThat(CLUSTER.hadoopEc(0, "seal", "/"))
        .isEqualToIgnoringNewLines("Files: 1 already-sealed.");
    assertThat(CLUSTER.seals()).hasSize(1).isEqualTo(seals);
    assertThat(fs.getFileStatus(file.path()).getModificationTime())
        .isEqualTo(before.getModificationTime());
  }

  @Test
  void severalSealingsAtOnceLeaveOneKeyThatWorks() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.STAIR, 14_000_000);
    StripedFile striped = file.load();
    Callable<Result> sealing = () -> new Sealer(null).apply(CLUSTER.site(), striped);
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (Future<Result> result : threads.invokeAll(Collections.nCopies(4, sealing))) {
        assertThat(result.get().state().isTrouble()).isFalse();
      }
    } finally {
      threads.shutdownNow();
    }
    assertThat(fs.listXAttrs(file.path())).hasSize(1);
    file.assertSealWorks();
  }

  @Test
  @Tag("long")
  void sealingThatIsKilledLeavesTheFileAsItWas() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 30_000_000);
    try (Jvm slow = CLUSTER.startHadoopEc("seal", "--bandwidth", "2m", "/")) {
      slow.await("a second seal", () -> CLUSTER.seals().size() > 1);
    }
    assertThat(fs.listXAttrs(file.path())).isEmpty();
    assertThat(CLUSTER.hadoopEc(0, "scrub", "/")).contains("1 healthy");

    CLUSTER.hadoopEc(0, "seal", "/");
    SealSweep sweep = new SealSweep(CLUSTER.site(), Duration.ZERO);
    assertThat(sweep.run() + sweep.run()).isGreaterThanOrEqualTo(2);
    assertThat(CLUSTER.seals()).hasSize(3);
    file.assertSealWorks();
  }

  @Test
  @Tag("long")
  void fileThatIsMovedAfterItWasListedIsSealedAllTheSame() throws IOException {
    TestFile.write(cluster, Policies.SD, new Path("/a/first"), 6_000_000);
    TestFile second = TestFile.write(cluster, Policies.SD, new Path("/a/second"), 1000);
    try (Jvm slow = CLUSTER.startHadoopEc("seal", "--bandwidth", "2m", "/a")) {
      slow.await("the first seal", () -> !CLUSTER.seals().isEmpty());
      fs.rename(second.path(), new Path("/moved"));
      assertThat(slow.awaitExit(0)).contains("Files: 2 sealed.");
    }
    second.at(new Path("/moved")).assertSealWorks();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rot", "forgery", "deletion"})
  @Tag("long")
  void damagedGroupIsNotSealedButTheOthersAre(String damage) throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 6 * TestFile.BLOCK_SIZE + 1);
    StoredBlock victim = file.blocks(7).get(0);
    switch (damage) {
      case "rot" -> Disks.corrupt(victim, 2_000_000);
      case "forgery" -> Disks.forge(victim, 2_000_000);
      default -> Files.delete(victim.file());
    }
    assertThat(CLUSTER.hadoopEc(1, "seal", "/"))
        .contains("damaged " + file.name(), ": group 0, block 7");
    assertThat(CLUSTER.seals()).hasSize(1);

    CLUSTER.hadoopEc(0, "scrub", "--repair", "/");
    CLUSTER.hadoopEc(0, "seal", "/");
    file.assertSealWorks();
  }

  @Test
  void statusShowsWhatIsSealedAndWhatEachFileCanLose() throws IOException {
    TestFile sd = TestFile.write(cluster, Policies.SD, new Path("/a/sd \033[31m\"é"), 3000);
    TestFile.write(cluster, Policies.RS_6_3, new Path("/b/rs"), 2000);
    TestFile.write(cluster, Policies.STAIR, new Path("/c/unsealed"), 1000);
    TestFile.write(cluster, Policies.LIBER8TION, new Path("/d/unsealable"), 500);
    DFSTestUtil.writeFile(fs, new Path("/replicated"), "text");
    assertThat(CLUSTER.hadoopEc(0, "seal", "-e", "1, 4", "/a", "/b", "/d"))
        .contains("skipped /d/unsealable", "2 sealed");

    assertThat(CLUSTER.hadoopEc(0, "status", "/"))
        .containsPattern("SD-6-2-1024k +2.9 KiB +yes +2 blocks \\+ 2 sectors +/a/sd \\\\u001b")
        .containsPattern("RS-6-3-1024k +2.0 KiB +yes +3 blocks \\+ 5 sectors +/b/rs")
        .containsPattern("STAIR-6-2-1024k +1000 B +no +2 blocks +/c/unsealed")
        .contains("4 files: 4.9 KiB sealed, 1000 B not sealed yet, 0 with blocks missing.");

    JsonNode json = new ObjectMapper().readTree(CLUSTER.hadoopEc(0, "status", "--json", "/a"));
    assertThat(json.at("/files/0/path").asText()).isEqualTo(sd.name());
    assertThat(json.at("/files/0/sealOptions").asText()).isEqualTo("r=24 s=2 sectorSize=4096");
    assertThat(json.at("/summary/sealedBytes").asInt()).isEqualTo(3000);
  }

  @Test
  void statusCountsBlocksThatTheNameNodeKnowsAreGone() throws IOException {
    TestFile file = TestFile.write(cluster, Policies.SD, 6 << 20);
    cluster.stop(file.blocks(0, 1, 2));
    cluster.declareDead();
    assertThat(CLUSTER.hadoopEc(1, "status", "/"))
        .contains("nothing: run scrub", "1 with blocks missing");
  }

  @Test
  void openFileIsSkippedAndSealedOnceItsLeaseIsRecovered() throws Exception {
    TestFile model = TestFile.write(cluster, Policies.SD, new Path("/a/model"), 13 << 20);
    Path path = new Path("/a/abandoned");
    try (DistributedFileSystem writer = cluster.newStockClient()) {
      writer.create(path).write(model.bytes());
      assertThat(CLUSTER.hadoopEc(0, "seal", path.toString())).contains("open for writing");
      LocalCluster.await(
          "a stripe on disk",
          () ->
              cluster.blocks(path).stream()
                      .filter(block -> block.file().toFile().length() >= 1 << 20)
                      .count()
                  == 8);
      writer.getClient().closeAllFilesBeingWritten(true);
    }
    LocalCluster.await("the lease", () -> fs.recoverLease(path));
    cluster.awaitReported(path);
    int length = (int) fs.getFileStatus(path).getLen();
    assertThat(length).isPositive();
    CLUSTER.hadoopEc(0, "seal", path.toString());
    new TestFile(cluster, Policies.SD, path, Arrays.copyOf(model.bytes(), length))
        .assertSealWorks();
  }

  @ParameterizedTest
  @CsvSource({
    "r, 64, r from 1 to 31",
    "sectorSize, 1000, multiple of 512",
    "sectors, 2, sectors is unknown",
    "s, two, two"
  })
  void unusableOptionIsNamed(String option, String value, String message) throws IOException {
    int cell = 1024 << List.of("r", "sectorSize", "sectors", "s").indexOf(option);
    TestFile.write(
        cluster,
        new ErasureCodingPolicy(new ECSchema("sd", 6, 2, Map.of(option, value)), cell),
        10);
    assertThat(CLUSTER.hadoopEc(1, "seal", "/")).contains("failed /SD-6-2", message);
    assertThat(CLUSTER.seals()).isEmpty();
  }

  @Test
  void outsiderLearnsNothingAndCanSealOrHealNothing() throws Exception {
    LocalCluster.enable(fs, Policies.SD);
    Path path = new Path("/private/zeros");
    fs.mkdirs(path.getParent(), new FsPermission("700"));
    fs.setErasureCodingPolicy(path.getParent(), Policies.SD.getName());
    DFSTestUtil.writeFile(fs, path, new byte[100_000]);
    cluster.awaitReported(path);
    CLUSTER.hadoopEc(0, "seal", "/");
    Path seal = CLUSTER.seals().get(0);
    Path inode =
        new Path(StripedFile.inodePath(fs.getClient().getFileInfo(path.toString()).getFileId()));

    OUTSIDER.doAs(
        (PrivilegedExceptionAction<Void>)
            () -> {
              FileSystem theirs = FileSystem.get(cluster.conf());
              assertThatThrownBy(() -> theirs.getXAttrs(path))
                  .isInstanceOf(AccessControlException.class);
              assertThatThrownBy(() -> theirs.getXAttrs(inode))
                  .isInstanceOf(AccessControlException.class);
              assertThatThrownBy(() -> theirs.create(seal))
                  .isInstanceOf(AccessControlException.class);
              // The parity of zeros is zeros. In the seal, 0 is as rare as any other byte.
              ByteBuffer bytes = ByteBuffer.wrap(DFSTestUtil.readFileAsBytes(theirs, seal));
              assertThat(IntStream.range(0, bytes.limit()).filter(i -> bytes.get(i) == 0).count())
                  .isLessThan(bytes.limit() / 200);
              assertThat(CLUSTER.hadoopEc(3, "seal", "/")).contains("Only the HDFS superuser");
              assertThat(CLUSTER.hadoopEc(3, "scrub", "--repair", "/"))
                  .contains("Only the HDFS superuser");
              assertThat(CLUSTER.hadoopEc(3, "guard")).contains("Only the HDFS superuser");
              return null;
            });
  }

  @Test
  void ordinaryReaderUsesTheSeal() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.SD, 100_000);
    CLUSTER.hadoopEc(0, "seal", "/");
    for (StoredBlock block : file.blocks(0, 6, 7)) {
      Disks.corrupt(block, 9);
    }
    file.assertReadsRight(
        OUTSIDER.doAs(
            (PrivilegedExceptionAction<FileSystem>) () -> FileSystem.get(cluster.conf())));
  }

  @Test
  void treeThatIsTooDeepIsNamedAndTheRestIsSealed() throws IOException {
    String deep = "/d".repeat(600);
    fs.mkdirs(new Path("/a" + deep));
    fs.mkdirs(new Path("/b" + deep));
    fs.rename(new Path("/b"), new Path("/a" + deep, "b"));
    TestFile.write(cluster, Policies.SD, new Path("/z/file"), 10);
    assertThat(CLUSTER.hadoopEc(1, "seal", "/"))
        .contains("more than 1000 directories deep", "1 sealed, 1 failed");
  }

  @Test
  void sealDirectoryThatOthersCanWriteIsRefused() throws IOException {
    TestFile.write(cluster, Policies.SD, 10);
    FileSystem.mkdirs(fs, new Path("/.hadoop-ec"), new FsPermission("777"));
    assertThat(CLUSTER.hadoopEc(1, "seal", "/")).contains("Seals cannot go under /.hadoop-ec");
  }

  /** Reads a seal as docs/formats.md says, with no code of the product. */
  @Test
  void sealIsStoredAsDocumented() throws Exception {
    TestFile file = TestFile.write(cluster, Policies.SD, 6 * TestFile.BLOCK_SIZE - 77);
    CLUSTER.hadoopEc(0, "seal", "/");
    String xattr = fs.listXAttrs(file.path()).get(0);
    ByteBuffer key = ByteBuffer.wrap(fs.getXAttr(file.path(), xattr));
    long fileId = fs.getClient().getFileInfo(file.name()).getFileId();
    String options = UTF_8.decode(key.slice(49, key.limit() - 49)).toString();
    assertThat(List.of(key.get(0), key.getLong(33), key.getLong(41), options))
        .isEqualTo(
            List.of((byte) 1, fileId, (long) file.bytes().length, "r=24 s=2 sectorSize=4096"));

    ExtendedBlock group = DFSTestUtil.getFirstBlock(fs, file.path());
    String keyId = xattr.substring("user.hadoop-ec.seal.".length());
    byte[] seal =
        DFSTestUtil.readFileAsBytes(
            fs,
            new Path(
                String.format(
                    "/.hadoop-ec/seals/%02x/%d_%s_%d",
                    fileId % 256, fileId, keyId, group.getBlockId())));
    int row = 16 * 4096;
    assertThat(seal).startsWith("HECSEAL\1".getBytes(UTF_8)).hasSize(24 + 2 * (2 * row + 16));

    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    byte[] nonce = ByteBuffer.allocate(12).putLong(group.getBlockId()).putInt(2).array();
    cipher.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(key.array(), 1, 32, "AES"),
        new GCMParameterSpec(128, nonce));
    cipher.updateAAD(
        String.format(
                "%s\n%d\n%d\n%d\nsd\n6\n2\n1048576\n%s",
                group.getBlockPoolId(),
                group.getBlockId(),
                group.getGenerationStamp(),
                group.getNumBytes(),
                options)
            .getBytes(UTF_8));
    byte[] secondBand = cipher.doFinal(seal, 24 + 2 * row + 16, 2 * row + 16);

    byte[] expected = new byte[2 * row];
    for (StoredBlock block : cluster.blocks(file.path())) {
      byte[] bytes = Files.readAllBytes(block.file());
      for (int at = 24 * row; at < bytes.length; at++) {
        int j = at / row - 24;
        expected[at % row] ^= GF256.gfMul(GF256.gfBase()[2 * block.index()], bytes[at]);
        expected[row + at % row] ^=
            GF256.gfMul(GF256.gfInv(GF256.gfBase()[8 * j + block.index()]), bytes[at]);
      }
    }
    assertThat(Arrays.mismatch(secondBand, expected)).isEqualTo(-1);
  }
}
