package io.hadoopec.internal.seal;

import io.hadoopec.Codec;
import io.hadoopec.dist.Corpus;
import io.hadoopec.internal.group.BlockGroup;
import java.io.EOFException;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** A seal of the corpus, with its key's xattr and what the NameNode would say of its file. */
record StoredSeal(Properties file, byte[] xattr, byte[] bytes) {
  static final List<String> NAMES = List.of("sd", "sd-one", "stair", "rs");

  static StoredSeal named(String name) throws IOException {
    Path directory = Corpus.ROOT.resolve("seals").resolve(name);
    Properties file = new Properties();
    try (Reader in = Files.newBufferedReader(directory.resolve("file.properties"))) {
      file.load(in);
    }
    return new StoredSeal(
        file,
        Files.readAllBytes(directory.resolve("key")),
        Files.readAllBytes(directory.resolve("seal")));
  }

  long number(String name) {
    return Long.parseLong(file.getProperty(name));
  }

  SealKey key() {
    String id = file.getProperty("xattr").replace(SealKey.XATTR_PREFIX, "");
    return SealKey.parse(id, xattr).orElseThrow();
  }

  BlockGroup group() {
    return group(number("length"));
  }

  BlockGroup group(long length) {
    ErasureCodingPolicy policy =
        Codec.named(file.getProperty("codec"))
            .policy((int) number("k"), (int) number("m"), (int) number("cellSize"));
    ExtendedBlock id =
        new ExtendedBlock(
            file.getProperty("pool"), number("group"), length, number("generationStamp"));
    return new BlockGroup(0, 0, id, policy, List.of(), false);
  }

  Seal open() throws IOException {
    return open(bytes, key(), group());
  }

  static Seal open(byte[] seal, SealKey key, BlockGroup group) throws IOException {
    return new Seal(
        (offset, into) -> {
          if (offset + into.length > seal.length) {
            throw new EOFException();
          }
          System.arraycopy(seal, (int) offset, into, 0, into.length);
        },
        key,
        group);
  }
}
