package io.hadoopec.internal.entangle.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/**
 * What one put added.
 *
 * @param length of all its members' bytes, which follow each other with no gap
 * @param roots in hex, the digest of each segment's root page
 */
record Index(long length, List<String> roots, List<Member> members) {
  private static final int MAGIC = 0x41454958;
  private static final int HEADER_BYTES = 20;
  private static final int MEMBER_BYTES = 19;

  static int segments(long length) {
    return (int) ((length + Format.SEGMENT_BYTES - 1) / Format.SEGMENT_BYTES);
  }

  /** The number of data blocks in a segment. */
  int blocks(int segment) {
    long bytes = Math.min(Format.SEGMENT_BYTES, length - segment * Format.SEGMENT_BYTES);
    return (int) ((bytes + Format.BLOCK - 1) / Format.BLOCK);
  }

  /** The size of the index of these members. Throws if that is over the limit. */
  static int size(long length, List<Member> members) throws IOException {
    long size = HEADER_BYTES + (long) segments(length) * Format.DIGEST;
    for (Member member : members) {
      size += MEMBER_BYTES + member.name().getBytes(UTF_8).length;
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
    ByteBuffer out = ByteBuffer.allocate(size(length, members));
    out.putInt(MAGIC).putInt(Format.VERSION).putLong(length).putInt(members.size());
    roots.forEach(root -> out.put(HexFormat.of().parseHex(root)));
    for (Member member : members) {
      byte[] name = member.name().getBytes(UTF_8);
      out.put((byte) (member.isDirectory() ? 1 : 0))
          .putLong(member.length())
          .putLong(member.modified());
      out.putShort((short) name.length).put(name);
    }
    return out.array();
  }

  static Index decode(byte[] bytes, int put) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    require(in.readInt() == MAGIC && in.readInt() == Format.VERSION, put);
    long length = in.readLong();
    int count = in.readInt();
    require(length >= 0 && length <= Format.MAX_PUT_BYTES && count <= Format.MAX_MEMBERS, put);
    List<String> roots = new ArrayList<>();
    for (int segment = 0; segment < segments(length); segment++) {
      roots.add(HexFormat.of().formatHex(in.readNBytes(Format.DIGEST)));
    }
    List<Member> members = new ArrayList<>();
    Set<String> directories = new HashSet<>(Set.of(""));
    long offset = 0;
    for (int i = 0; i < count; i++) {
      boolean isDirectory = in.readBoolean();
      long size = in.readLong();
      long modified = in.readLong();
      String name = new String(in.readNBytes(in.readUnsignedShort()), UTF_8);
      Member.checkName(name);
      require(size >= 0 && size <= length - offset, put);
      require(directories.contains(name.substring(0, Math.max(0, name.lastIndexOf('/')))), put);
      if (isDirectory) {
        directories.add(name);
      }
      members.add(new Member(name, isDirectory, put, offset, size, modified));
      offset += size;
    }
    require(offset == length && in.read() < 0, put);
    return new Index(length, roots, members);
  }

  private static void require(boolean isSound, int put) throws IOException {
    if (!isSound) {
      throw new IOException(
          "The index of put " + put + " is not in format " + Format.VERSION + ".");
    }
  }
}
