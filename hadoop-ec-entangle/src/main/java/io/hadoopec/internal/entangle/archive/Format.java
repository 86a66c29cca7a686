package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Layout;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** The sizes, limits and names of an archive on disk. */
final class Format {
  /** Each lane in one pack. */
  static final int FIRST = 1;

  /** Each lane in three packs, with owners and removals. */
  static final int NEWEST = 2;

  static final String KNOWN = "this release reads formats 1 and 2.";

  static final int BLOCK = 4096;
  static final int DIGEST = 16;
  static final int DIGESTS_PER_PAGE = BLOCK / DIGEST;

  /** As many as one root page of digests covers. */
  static final int SEGMENT_BLOCKS = DIGESTS_PER_PAGE * DIGESTS_PER_PAGE;

  static final long SEGMENT_BYTES = (long) SEGMENT_BLOCKS * BLOCK;

  /** Larger than any file of an archive, so that each lies on one DataNode. */
  private static final long LARGE_HDFS_BLOCK = 264L << 20;

  /** Enough for a third of a lane. HDFS counts a whole block for each open file. */
  static final long SMALL_HDFS_BLOCK = 96L << 20;

  static final int MAX_MEMBERS = 1_000_000;
  static final int MAX_PUTS = 10_000;
  static final int MAX_REMOVALS = 10_000;
  static final int MAX_GENERATION = 999_999;
  static final int MAX_NAME_BYTES = 4096;
  static final int MAX_INDEX_BYTES = 128 << 20;
  static final long MAX_PUT_BYTES = 1L << 46;

  static final String LOCK = "archive.lock";
  static final String STAGING = "staging-";
  static final Pattern MARKER = Pattern.compile("format-([0-9]{1,9})-(.*)");
  static final Pattern CODE = Pattern.compile("ae-([0-9])-([0-9]{1,4})-([0-9]{1,4})");
  static final Pattern PUT =
      Pattern.compile("put-([0-9]{6})-(?:(?!0{6})([0-9]{6})-)?([0-9a-f]{32})");
  private static final Pattern PACK = Pattern.compile("pack-([0-9]{6})\\..*");

  private Format() {}

  static boolean isKnown(int format) {
    return format == FIRST || format == NEWEST;
  }

  static Layout layout(int format, Lattice lattice) {
    return format == FIRST ? Layout.whole(lattice) : Layout.dealt(lattice);
  }

  static long hdfsBlock(long fileLength) {
    return fileLength <= SMALL_HDFS_BLOCK ? SMALL_HDFS_BLOCK : LARGE_HDFS_BLOCK;
  }

  static String marker(int format, Lattice lattice) {
    return "format-" + format + "-ae-" + lattice.alpha() + "-" + lattice.s() + "-" + lattice.p();
  }

  /** A put of format 1 has generation 0, which its name leaves out. */
  static String put(int number, int generation, byte[] index) {
    return generation == 0
        ? String.format(Locale.ROOT, "put-%06d-%s", number, hexDigest(index))
        : String.format(Locale.ROOT, "put-%06d-%06d-%s", number, generation, hexDigest(index));
  }

  /** The files of a segment, lane by lane. */
  static List<Path> packs(Path directory, int segment, Layout layout) {
    String stem = String.format(Locale.ROOT, "pack-%06d.", segment);
    return IntStream.range(0, layout.packs())
        .mapToObj(
            pack ->
                stem + lane(layout.lane(pack)) + (layout.ways() == 1 ? "" : pack % layout.ways()))
        .map(name -> new Path(directory, name))
        .toList();
  }

  /** The segment that a file of this name is a pack of. */
  static OptionalInt segmentOf(String name) {
    Matcher pack = PACK.matcher(name);
    return pack.matches() ? OptionalInt.of(Integer.parseInt(pack.group(1))) : OptionalInt.empty();
  }

  /** Two for each lane, so that the names of members outlive their bytes. */
  static List<Path> indexCopies(Path directory, Lattice lattice) {
    return IntStream.range(0, lattice.lanes())
        .boxed()
        .flatMap(lane -> Stream.of("index-a." + lane(lane), "index-b." + lane(lane)))
        .map(name -> new Path(directory, name))
        .toList();
  }

  /** Format 1 places each half of the copies by itself. */
  static List<Group> indexGroups(Path directory, Layout layout) {
    List<Path> copies = indexCopies(directory, layout.lattice());
    return (layout.ways() == 1 ? Stream.of("index-a", "index-b") : Stream.of("index"))
        .map(stem -> copies.stream().filter(copy -> copy.getName().startsWith(stem)).toList())
        .map(some -> Group.ofCopies(some, layout))
        .toList();
  }

  static boolean isOfLane(String name, int lane) {
    return name.matches("(index-.|pack-[0-9]+)\\." + lane(lane) + "[0-2]?");
  }

  private static String lane(int lane) {
    return Lattice.laneName(lane).toLowerCase(Locale.ROOT);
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
