package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/** The sizes, limits and names of an archive on disk. */
final class Format {
  static final int VERSION = 1;
  static final int BLOCK = 4096;
  static final int DIGEST = 16;
  static final int DIGESTS_PER_PAGE = BLOCK / DIGEST;

  /** As many as one root page of digests covers. */
  static final int SEGMENT_BLOCKS = DIGESTS_PER_PAGE * DIGESTS_PER_PAGE;

  static final long SEGMENT_BYTES = (long) SEGMENT_BLOCKS * BLOCK;

  /** Larger than any file of an archive, so that each lies on one DataNode. */
  static final long HDFS_BLOCK = 264L << 20;

  static final int MAX_MEMBERS = 1_000_000;
  static final int MAX_PUTS = 10_000;
  static final int MAX_NAME_BYTES = 4096;
  static final int MAX_INDEX_BYTES = 128 << 20;
  static final long MAX_PUT_BYTES = 1L << 46;

  static final String LOCK = "archive.lock";
  static final String STAGING = "staging-";
  static final Pattern MARKER = Pattern.compile("format-([0-9]{1,9})-(.*)");
  static final Pattern CODE = Pattern.compile("ae-([0-9])-([0-9]{1,4})-([0-9]{1,4})");
  static final Pattern PUT = Pattern.compile("put-([0-9]{6})-([0-9a-f]{32})");

  private Format() {}

  static String marker(Lattice lattice) {
    return "format-" + VERSION + "-ae-" + lattice.alpha() + "-" + lattice.s() + "-" + lattice.p();
  }

  static String put(int number, byte[] index) {
    return String.format(Locale.ROOT, "put-%06d-%s", number, hexDigest(index));
  }

  /** The files of a segment, by lane. */
  static List<Path> packs(Path directory, int segment, Lattice lattice) {
    return group(directory, String.format(Locale.ROOT, "pack-%06d", segment), lattice);
  }

  /** Two groups of copies, so that the names of members outlive their bytes. */
  static List<List<Path>> indexGroups(Path directory, Lattice lattice) {
    return List.of(group(directory, "index-a", lattice), group(directory, "index-b", lattice));
  }

  /** Alpha + 1 files that belong on distinct DataNodes, and of which any one is enough. */
  static List<Path> group(Path directory, String stem, Lattice lattice) {
    return IntStream.range(0, lattice.lanes())
        .mapToObj(
            lane ->
                new Path(directory, stem + "." + Lattice.laneName(lane).toLowerCase(Locale.ROOT)))
        .toList();
  }

  static int pages(int blocks) {
    return (blocks + DIGESTS_PER_PAGE - 1) / DIGESTS_PER_PAGE;
  }

  static byte[] digest(byte[] bytes) {
    return Arrays.copyOf(sha256().digest(bytes), DIGEST);
  }

  static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }

  static String hexDigest(byte[] bytes) {
    return HexFormat.of().formatHex(digest(bytes));
  }
}
