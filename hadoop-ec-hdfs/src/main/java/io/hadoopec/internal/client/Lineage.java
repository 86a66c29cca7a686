package io.hadoopec.internal.client;

import io.hadoopec.internal.seal.SealKey;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileEncryptionInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.jspecify.annotations.Nullable;

/**
 * The xattr by which a converted file says whose bytes it has, so that their open streams can read
 * on. It names the file's own content first, and means nothing once that has changed.
 */
public final class Lineage {
  public static final String XATTR = SealKey.OUR_XATTRS + "converted";

  private static final byte VERSION = 1;
  private static final int LINK_BYTES = Content.BYTES + Long.BYTES;
  private static final int MAX_LINKS = 5;

  /**
   * One of the files that have held these bytes.
   *
   * @param key the start of its initialization vector, or 0 outside an encryption zone
   */
  record Link(Content content, long key) {
    static Link of(LocatedBlocks blocks) {
      return new Link(Content.of(blocks), keyOf(blocks.getFileEncryptionInfo()));
    }
  }

  private Lineage() {}

  static long keyOf(@Nullable FileEncryptionInfo encryption) {
    return encryption == null ? 0 : ByteBuffer.wrap(encryption.getIV()).getLong();
  }

  /**
   * The value for a copy.
   *
   * @param inherited the original's own value, or an empty array
   */
  public static byte[] of(LocatedBlocks copy, LocatedBlocks original, byte[] inherited) {
    List<Link> links = new ArrayList<>(List.of(Link.of(copy), Link.of(original)));
    List<Link> earlier = parse(inherited);
    if (earlier.indexOf(Link.of(original)) == 0) {
      earlier.stream().skip(1).limit(MAX_LINKS - 2).forEach(links::add);
    }
    ByteBuffer value = ByteBuffer.allocate(1 + links.size() * LINK_BYTES).put(VERSION);
    links.forEach(link -> link.content.write(value).putLong(link.key));
    return value.array();
  }

  /** The newest first. Empty for a value of another version. */
  static List<Link> parse(byte[] value) {
    List<Link> links = new ArrayList<>();
    if (value.length % LINK_BYTES == 1 && value[0] == VERSION) {
      for (ByteBuffer rest = ByteBuffer.wrap(value).position(1); rest.hasRemaining(); ) {
        links.add(new Link(Content.read(rest), rest.getLong()));
      }
    }
    return links;
  }
}
