package io.hadoopec.testcluster.codecs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.Codec;
import io.hadoopec.internal.hadoop.Transport;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.service.ServiceClient;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.Sha256;
import io.hadoopec.testcluster.rig.ArchiveRig;
import io.hadoopec.testcluster.rig.TestFile;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi.FsVolumeReferences;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands write the stored corpus again, and a cluster reads it. See docs/formats.md. */
class CorpusIT {
  private static final java.nio.file.Path CORPUS = java.nio.file.Path.of("../corpus");
  private static final String KEY = "user.hadoop-ec.seal.";
  private static final int HEADER = 8;
  private static final int TAG = 16;

  private static ArchiveRig rig;

  @BeforeAll
  static void startCluster() throws IOException {
    rig = new ArchiveRig(5);
  }

  @AfterAll
  static void stopCluster() {
    rig.close();
  }

  private static byte[] content(int length) {
    byte[] bytes = new byte[length];
    for (int t = 0; t < length; t++) {
      bytes[t] = (byte) (((long) t * t + 1) * (2L * length + 1) * 2654435761L >>> 24);
    }
    return bytes;
  }

  /** Writes the members under a directory, with the owners that they have in format 2. */
  private static void writeMembers(String directory) throws IOException {
    List<String[]> members =
        Files.readAllLines(CORPUS.resolve("archive-members.txt")).stream()
            .skip(1)
            .map(line -> line.split(" ", 5))
            .toList();
    for (String[] member : members) {
      if (member[1].equals("file")) {
        byte[] bytes = content(Integer.parseInt(member[2]));
        DFSTestUtil.writeFile(rig.fs, new Path(directory, member[4]), bytes);
      }
    }
    for (String[] member : members) {
      stamp(new Path(directory, member[4]), Long.parseLong(member[3]));
    }
  }

  private static void stamp(Path path, long time) throws IOException {
    rig.fs.setTimes(path, time, -1);
    rig.fs.setOwner(path, "ann", "staff");
    rig.fs.setPermission(
        path, new FsPermission(rig.fs.getFileStatus(path).isFile() ? "640" : "1750"));
  }

  /** The first put is made at alpha 2, so that its last lane comes from an upgrade. */
  @Test
  void archiveIsReproducedAndMigrated() throws IOException {
    writeMembers("/in");
    rig.run(0, "create", "/a", "--alpha", "2", "-s", "2", "-p", "5", "--format", "1");
    rig.run(0, "put", "/a", "/in/tree", "/in/tiny");
    rig.run(0, "upgrade", "/a", "--alpha", "3");
    rig.run(0, "put", "/a", "/in/nothing");
    rig.run(0, "put", "/a", "/in/large");
    Map<String, String> stored = storedArchive("archive");
    stored.putAll(storedDigests("archive-put-3.sha256"));
    assertThat(digests("/a/")).isEqualTo(stored);

    rig.run(0, "migrate", "/a");
    assertThat(digests("/a/")).isEqualTo(storedDigests("archive-migrated.sha256"));
  }

  @Test
  void archiveOfFormatTwoIsReproducedAndCompacted() throws IOException {
    writeMembers("/in2");
    rig.run(0, "create", "/c", "--alpha", "2");
    rig.run(0, "put", "/c", "/in2/tree", "/in2/tiny");
    rig.run(0, "upgrade", "/c", "--alpha", "3");
    rig.run(0, "rm", "-r", "/c", "tree/deep");
    assertThat(digests("/c/")).isEqualTo(storedArchive("archive-2"));

    DFSTestUtil.writeFile(rig.fs, new Path("/longer"), content(3_300_000));
    stamp(new Path("/longer"), 0);
    rig.run(0, "put", "/c", "/longer");
    rig.run(0, "compact", "/c");
    assertThat(digests("/c/")).isEqualTo(storedDigests("archive-2-compacted.sha256"));
  }

  @Test
  @Tag("long")
  void archiveOfTwoSegmentsIsReproducedAndReadFromItsParity() throws IOException {
    byte[] bytes = content((256 << 20) + 5000);
    DFSTestUtil.writeFile(rig.fs, new Path("/long"), bytes);
    rig.fs.setTimes(new Path("/long"), 0, -1);
    rig.run(0, "create", "/b", "--alpha", "1", "--format", "1");
    rig.run(0, "put", "/b", "/long");
    assertThat(digests("/b/")).isEqualTo(storedDigests("archive-two-segments.sha256"));

    rig.fs.delete(rig.file("/b", "pack-000000.data"), false);
    rig.fs.delete(rig.file("/b", "pack-000001.data"), false);
    Path member = new Path("ae:///b/long");
    byte[] end = new byte[10_000];
    try (FSDataInputStream in = member.getFileSystem(rig.cluster.conf()).open(member)) {
      in.readFully(bytes.length - end.length, end);
    }
    assertThat(end).isEqualTo(Arrays.copyOfRange(bytes, bytes.length - end.length, bytes.length));
  }

  /** The SHA-256 of each file, by its name in the archive. */
  private static Map<String, String> digests(String archive) throws IOException {
    Map<String, String> digests = new TreeMap<>();
    for (Path file : rig.files(archive)) {
      try (InputStream in = rig.fs.open(file)) {
        digests.put(file.toUri().getPath().substring(archive.length()), DigestUtils.sha256Hex(in));
      }
    }
    return digests;
  }

  private static Map<String, String> storedArchive(String name) throws IOException {
    Map<String, String> digests = new TreeMap<>();
    java.nio.file.Path archive = CORPUS.resolve(name);
    try (Stream<java.nio.file.Path> all = Files.walk(archive)) {
      for (java.nio.file.Path file : all.filter(Files::isRegularFile).toList()) {
        digests.put(archive.relativize(file).toString(), Sha256.of(file));
      }
    }
    return digests;
  }

  private static Map<String, String> storedDigests(String list) throws IOException {
    Map<String, String> digests = new TreeMap<>();
    for (String line : Files.readAllLines(CORPUS.resolve(list))) {
      digests.put(line.split("  ")[1], line.split("  ")[0]);
    }
    return digests;
  }

  /**
   * A cluster draws its own ids, and {@code seal} its own key. So the stored seal is encrypted
   * again for those, and must then be the seal that the command wrote.
   */
  @ParameterizedTest
  @ValueSource(strings = {"sd", "sd-one", "stair", "rs"})
  void sealIsReproducedAndSavesItsFile(String name) throws Exception {
    java.nio.file.Path directory = CORPUS.resolve("seals").resolve(name);
    Properties stored = properties(directory);
    TestFile file = write(name, stored);
    rig.shell(0, "hadoop-ec", "seal", file.name());

    String xattr = rig.fs.listXAttrs(file.path()).get(0);
    assertThat(xattr).matches("user\\.hadoop-ec\\.seal\\.[0-9a-f]{24}");
    byte[] key = rig.fs.getXAttr(file.path(), xattr);
    byte[] storedKey = Files.readAllBytes(directory.resolve("key"));
    long inode = rig.fs.getClient().getFileInfo(file.name()).getFileId();
    assertThat(key)
        .isEqualTo(
            ByteBuffer.wrap(storedKey.clone()).put(1, key, 1, 32).putLong(33, inode).array());

    ExtendedBlock group = rig.located(file.path()).getBlock();
    Properties here = new Properties(stored);
    here.setProperty("pool", group.getBlockPoolId());
    here.setProperty("group", Long.toString(group.getBlockId()));
    here.setProperty("generationStamp", Long.toString(group.getGenerationStamp()));
    ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(directory.resolve("seal")));
    ByteBuffer expected = ByteBuffer.allocate(in.capacity()).put(take(in, HEADER));
    for (int record = 0; in.hasRemaining(); record++) {
      byte[] sealed = take(in, (record == 0 ? 0 : bandParityBytes(stored)) + TAG);
      byte[] plain = cipher(Cipher.DECRYPT_MODE, storedKey, stored, record).doFinal(sealed);
      expected.put(cipher(Cipher.ENCRYPT_MODE, key, here, record).doFinal(plain));
    }
    String path =
        String.join("_", "" + inode, xattr.substring(KEY.length()), "" + group.getBlockId());
    assertThat(
            rig.read("/.hadoop-ec/seals/" + HexFormat.of().toHexDigits((byte) inode) + "/" + path))
        .isEqualTo(expected.array());
    file.assertSealWorks();
  }

  /** Its second unit is damaged. */
  @Test
  void retiredReplicaGivesItsGoodSectors() throws IOException {
    String pool = rig.cluster.hadoop().getNamesystem().getBlockPoolId();
    DatanodeInfo info = rig.cluster.runningNodes().get(0);
    DataNode node = rig.cluster.hadoop().getDataNode(info.getIpcPort());
    try (FsVolumeReferences disks = node.getFSDataset().getFsVolumeReferences()) {
      File kept = new File(new File(disks.get(0).getBaseURI()), "hadoop-ec-retired");
      for (File stored : CORPUS.resolve("retired").toFile().listFiles()) {
        FileUtils.copyFile(stored, new File(kept, stored.getName().replace("POOL", pool)), false);
      }
    }
    ExtendedBlock block = new ExtendedBlock(pool, -9223372036854775791L, 1500, 1001);
    Replica retired = new Replica(block, info, StorageType.DISK, new Token<>(), true);
    byte[] read = new byte[1500];

    ServiceClient services = new ServiceClient(rig.cluster.conf(), 60_000, false);
    Transport.of(rig.fs.getClient(), Replica::token, services)
        .read(
            retired,
            0,
            read.length,
            new ReplicaIo.Sink() {
              @Override
              public void good(long offset, ByteBuffer bytes) {
                bytes.get(read, (int) offset, bytes.limit());
              }
            });

    byte[] expected = content(1500);
    Arrays.fill(expected, 512, 1024, (byte) 0);
    assertThat(read).isEqualTo(expected);
  }

  @Test
  void keyOfLaterVersionIsRefusedByNameAndKept() throws IOException {
    TestFile file = write("later", properties(CORPUS.resolve("seals/sd")));
    String later = KEY + "f".repeat(24);
    rig.fs.setXAttr(file.path(), later, new byte[] {2});
    String refusal = "its key has format version 2, and this hadoop-ec reads version 1";
    file.assertHasNoWorkingSeal(refusal);
    assertThat(rig.shell(1, "hadoop-ec", "scrub", file.name())).contains(refusal);

    rig.shell(0, "hadoop-ec", "seal", file.name());
    file.assertSealWorks();
    assertThat(rig.fs.listXAttrs(file.path())).hasSize(2).contains(later);
  }

  @Test
  void keyOnFileThatCannotBeSealedIsNoDamage() throws IOException {
    TestFile file = TestFile.write(rig.cluster, Codec.named("liber8tion").policy(3, 2, 1024), 5000);
    rig.fs.setXAttr(file.path(), KEY + "f".repeat(24), new byte[] {2});
    assertThat(rig.shell(0, "hadoop-ec", "scrub", "--repair", file.name())).contains("1 healthy");
  }

  private static Properties properties(java.nio.file.Path directory) throws IOException {
    Properties file = new Properties();
    try (Reader in = Files.newBufferedReader(directory.resolve("file.properties"))) {
      file.load(in);
    }
    return file;
  }

  private static int number(Properties file, String name) {
    return Integer.parseInt(file.getProperty(name));
  }

  private static Map<String, String> options(Properties file) {
    Map<String, String> options = new TreeMap<>();
    for (String option : file.getProperty("options").split(" ")) {
      options.put(option.split("=")[0], option.split("=")[1]);
    }
    return options;
  }

  private static TestFile write(String name, Properties file) throws IOException {
    String codec = file.getProperty("codec");
    ECSchema schema =
        new ECSchema(
            codec,
            number(file, "k"),
            number(file, "m"),
            codec.equals("rs") ? Map.of() : options(file));
    ErasureCodingPolicy policy = new ErasureCodingPolicy(schema, number(file, "cellSize"));
    Path path = new Path("/" + name, "file");
    LocalCluster.enable(rig.fs, policy);
    rig.fs.mkdirs(path.getParent());
    rig.fs.setErasureCodingPolicy(path.getParent(), policy.getName());
    byte[] bytes = content(number(file, "length"));
    DFSTestUtil.writeFile(rig.fs, path, bytes);
    rig.cluster.awaitReported(path);
    return new TestFile(rig.cluster, policy, path, bytes);
  }

  /** Only the last band may have less. */
  private static int bandParityBytes(Properties file) {
    Map<String, String> options = options(file);
    String globals = options.getOrDefault("s", options.get("e"));
    int s = Stream.of(globals.split(",")).mapToInt(Integer::parseInt).sum();
    return s * 16 * Integer.parseInt(options.get("sectorSize"));
  }

  private static byte[] take(ByteBuffer in, int most) {
    byte[] bytes = new byte[Math.min(most, in.remaining())];
    in.get(bytes);
    return bytes;
  }

  private static Cipher cipher(int mode, byte[] key, Properties file, int record)
      throws GeneralSecurityException {
    ByteBuffer nonce =
        ByteBuffer.allocate(12).putLong(Long.parseLong(file.getProperty("group"))).putInt(record);
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        mode, new SecretKeySpec(key, 1, 32, "AES"), new GCMParameterSpec(8 * TAG, nonce.array()));
    List<String> identity =
        Stream.of("pool group generationStamp length codec k m cellSize options".split(" "))
            .map(file::getProperty)
            .toList();
    cipher.updateAAD(String.join("\n", identity).getBytes(UTF_8));
    return cipher;
  }
}
