package io.hadoopec.internal.entangle.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one put added.
 *
 * @param length of all its members' bytes, which follow each other with no gap
 * @param roots in hex, the digest of each segment's root page
 */
record Index(int format, long length, List<String> roots, List<Member> members) {
  private static final int MAGIC = 0x41454958;
  private static final int HEADER_BYTES = 20;
  private static final int MEMBER_BYTES = 19;

  /** In place of the mode of a member that came from format 1. */
  private static final short NO_ACCESS = -1;

  static int segments(long length) {
    return (int) ((length + Format.SEGMENT_BYTES - 1) / Format.SEGMENT_BYTES);
  }

  /** The number of data blocks in a segment of a put of this length. */
  static int blocks(long length, int segment) {
    long bytes = Math.min(Format.SEGMENT_BYTES, length - segment * Format.SEGMENT_BYTES);
    return (int) ((bytes + Format.BLOCK - 1) / Format.BLOCK);
  }

  /** The size of the index of these members. Throws if that is over the limit. */
  static int size(int format, long length, List<Member> members) throws IOException {
    long size = HEADER_BYTES + (long) segments(length) * Format.DIGEST;
    for (Member member : members) {
      size += MEMBER_BYTES + member.name().getBytes(UTF_8).length;
      size += format == Format.FIRST ? 0 : encode(member.access()).length;
    }
    if (size > Format.MAX_INDEX_BYTES) {
      throw new IOException(
          "The index of one put holds "
              + (Format.MAX_INDEX_BYTES >> 20)
              + " MiB of names. Put fewer files at once.");
    }
    return (int) size;
  }

  byte[] encode() throws IOException {
    ByteBuffer out = ByteBuffer.allocate(size(format, length, members));
    out.putInt(MAGIC).putInt(format).putLong(length).putInt(members.size());
    roots.forEach(root -> out.put(HexFormat.of().parseHex(root)));
    for (Member member : members) {
      byte[] name = member.name().getBytes(UTF_8);
      out.put((byte) (member.isDirectory() ? 1 : 0))
          .putLong(member.length())
          .putLong(member.modified());
      out.putShort((short) name.length).put(name);
      if (format != Format.FIRST) {
        out.put(encode(member.access()));
      }
    }
    return out.array();
  }

  private static byte[] encode(@Nullable Access access) {
    if (access == null) {
      return ByteBuffer.allocate(2).putShort(NO_ACCESS).array();
    }
    byte[] owner = access.owner().getBytes(UTF_8);
    byte[] group = access.group().getBytes(UTF_8);
    return ByteBuffer.allocate(4 + owner.length + group.length)
        .putShort((short) access.mode())
        .put((byte) owner.length)
        .put(owner)
        .put((byte) group.length)
        .put(group)
        .array();
  }

  /** Takes exactly what {@link #encode} can write, and names the fault in anything else. */
  static Index decode(byte[] bytes, int put) throws IOException {
    String subject = "The index of put " + put;
    try {
      return decode(ByteBuffer.wrap(bytes), put);
    } catch (BufferUnderflowException e) {
      throw new IOException(subject + " cannot be used. It ends early.", e);
    } catch (CharacterCodingException e) {
      throw new IOException(subject + " cannot be used. A name is not in UTF-8.", e);
    } catch (IOException e) {
      throw new IOException(subject + " cannot be used. " + e.getMessage(), e);
    }
  }

  private static Index decode(ByteBuffer in, int put) throws IOException {
    require(in.getInt() == MAGIC, "It does not start as an index does.");
    int format = in.getInt();
    require(
        Format.isKnown(format),
        "It is in format " + Integer.toUnsignedString(format) + ", and " + Format.KNOWN);
    long length = in.getLong();
    int count = in.getInt();
    require(length >= 0 && length <= Format.MAX_PUT_BYTES, "Its length is out of range.");
    require(count >= 0 && count <= Format.MAX_MEMBERS, "Its number of members is out of range.");
    List<String> roots = new ArrayList<>();
    for (int segment = 0; segment < segments(length); segment++) {
      roots.add(HexFormat.of().formatHex(take(in, Format.DIGEST)));
    }
    List<Member> members = new ArrayList<>();
    Set<String> directories = new HashSet<>(Set.of(""));
    Map<Access, Access> shared = new HashMap<>();
    long offset = 0;
    for (int i = 0; i < count; i++) {
      Member member = member(in, format, put, offset, shared);
      String name = member.name();
      require(member.length() <= length - offset, "Its members are longer than the put.");
      require(directories.contains(member.parent()), "A member comes before its directory.");
      if (member.isDirectory()) {
        directories.add(name);
      }
      members.add(member);
      offset += member.length();
    }
    require(offset == length, "Its members are shorter than the put.");
    require(!in.hasRemaining(), "It goes on after its last member.");
    return new Index(format, length, roots, members);
  }

  private static Member member(
      ByteBuffer in, int format, int put, long offset, Map<Access, Access> shared)
      throws IOException {
    byte kind = in.get();
    long size = in.getLong();
    long modified = in.getLong();
    String name = text(in, Short.toUnsignedInt(in.getShort()));
    Member.checkName(name);
    require(kind == 0 || kind == 1, "A member is neither a file nor a directory.");
    require(kind == 1 ? size == 0 : size >= 0, "A member's length is out of range.");
    Access access = format == Format.FIRST ? null : access(in, shared);
    return new Member(name, kind == 1, put, offset, size, modified, access);
  }

  private static @Nullable Access access(ByteBuffer in, Map<Access, Access> shared)
      throws IOException {
    short mode = in.getShort();
    if (mode == NO_ACCESS) {
      return null;
    }
    require((mode & ~Access.MODE_BITS) == 0, "A member's mode is out of range.");
    String owner = text(in, Byte.toUnsignedInt(in.get()));
    String group = text(in, Byte.toUnsignedInt(in.get()));
    return shared.computeIfAbsent(new Access(owner, group, mode), access -> access);
  }

  private static String text(ByteBuffer in, int count) throws CharacterCodingException {
    return UTF_8.newDecoder().decode(ByteBuffer.wrap(take(in, count))).toString();
  }

  private static byte[] take(ByteBuffer in, int count) {
    byte[] bytes = new byte[count];
    in.get(bytes);
    return bytes;
  }

  private static void require(boolean isSound, String fault) throws IOException {
    if (!isSound) {
      throw new IOException(fault);
    }
  }
}
