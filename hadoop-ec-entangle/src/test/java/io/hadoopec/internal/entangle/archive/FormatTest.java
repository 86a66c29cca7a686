package io.hadoopec.internal.entangle.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem.Statistics;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An archive put together byte by byte from the format's description, on the local disk. */
class FormatTest {
  @TempDir java.nio.file.Path directory;

  @Test
  void memberIsReadFromParityAlone() throws Exception {
    byte[] data = new byte[3 * 4096];
    new Random(1).nextBytes(data);
    Arrays.fill(data, 10_000, data.length, (byte) 0);
    byte[] parity = data.clone();
    for (int i = 4096; i < parity.length; i++) {
      parity[i] ^= parity[i - 4096];
    }
    ByteBuffer page = ByteBuffer.allocate(4096);
    for (int i = 0; i < 3; i++) {
      page.put(digest(Arrays.copyOfRange(data, i * 4096, (i + 1) * 4096)));
    }
    byte[] root = Arrays.copyOf(digest(page.array()), 4096);
    ByteBuffer pack = ByteBuffer.allocate(8 * 4096).put(parity).put(parity, 2 * 4096, 4096);
    pack.put(page.array()).put(root).put(page.array()).put(root);
    java.nio.file.Path put = write("format-1-ae-1-1-0", index("é", 10_000, digest(root)));
    Files.write(put.resolve("pack-000000.h"), pack.array());
    assertThat(read("é")).isEqualTo(Arrays.copyOf(data, 10_000));

    pack.array()[4096] ^= 1;
    Files.write(put.resolve("pack-000000.h"), pack.array());
    assertThatThrownBy(() -> read("é"))
        .isInstanceOf(LostException.class)
        .hasMessageStartingWith("Byte 4096 of é");
  }

  @ParameterizedTest
  @CsvSource({"../up", "/etc", "a/../../b", "..", "''"})
  void nameThatLeadsUpwardsIsRefused(String name) throws Exception {
    write("format-1-ae-1-1-0", index(name, 0, new byte[0]));
    assertThatThrownBy(() -> read(name)).hasMessageContaining("cannot be the name of a member");
  }

  @Test
  void laterFormatIsRefused() throws Exception {
    write("format-3-anything", index("a", 0, new byte[0]));
    assertThatThrownBy(() -> read("a")).hasMessageContaining("this release reads formats 1 and 2");
  }

  @Test
  void lostIndexIsNotMistakenForAnAbsentMember() throws Exception {
    Files.write(
        write("format-1-ae-1-1-0", index("a", 0, new byte[0])).resolve("index-b.h"),
        index("b", 0, new byte[0]));
    assertThatThrownBy(() -> read("b"))
        .isNotInstanceOf(FileNotFoundException.class)
        .hasMessageContaining("The index of");
  }

  private static byte[] index(String member, long length, byte[] roots) {
    byte[] name = member.getBytes(UTF_8);
    ByteBuffer index = ByteBuffer.allocate(20 + roots.length + 19 + name.length);
    index.put("AEIX".getBytes(UTF_8)).putInt(1).putLong(length).putInt(1).put(roots);
    return index
        .put((byte) 0)
        .putLong(length)
        .putLong(0)
        .putShort((short) name.length)
        .put(name)
        .array();
  }

  private java.nio.file.Path write(String marker, byte[] index) throws Exception {
    Files.createFile(directory.resolve(marker));
    java.nio.file.Path put =
        directory.resolve("put-000001-" + HexFormat.of().formatHex(digest(index)));
    Files.write(Files.createDirectory(put).resolve("index-b.h"), index);
    return put;
  }

  private byte[] read(String name) throws IOException {
    Path path = new Path(directory.toUri());
    try (Store store = new Store(path, new Configuration())) {
      Archive archive = Archive.open(store, path);
      try (InputStream in = new MemberStream(archive, archive.member(name), new Statistics("ae"))) {
        return in.readAllBytes();
      }
    }
  }

  private static byte[] digest(byte[] bytes) throws NoSuchAlgorithmException {
    return Arrays.copyOf(MessageDigest.getInstance("SHA-256").digest(bytes), 16);
  }
}
