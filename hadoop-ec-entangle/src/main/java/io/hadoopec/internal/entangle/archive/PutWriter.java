package io.hadoopec.internal.entangle.archive;

import io.hadoopec.internal.entangle.lattice.Layout;
import io.hadoopec.internal.error.Interrupts;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;

/** Writes the packs and the index of one put into a directory. */
final class PutWriter {
  /** The members' bytes. Each data pack has a reader of its own, which only moves forwards. */
  interface Content extends Closeable {
    /**
     * Fills the buffer from a member, which is given by its place in the list.
     *
     * @param ahead how many more bytes of the put it will be asked for before it has to skip
     */
    void read(int member, long position, ByteBuffer into, long ahead) throws IOException;

    @Override
    void close();
  }

  private final Archive archive;
  private final int format;
  private final Layout layout;
  private final Path directory;

  PutWriter(Archive archive, int format, Path directory) {
    this.archive = archive;
    this.format = format;
    this.directory = directory;
    layout = Format.layout(format, archive.lattice());
  }

  /** Returns the index. The members' offsets must follow each other from 0. */
  byte[] write(List<Member> members, Supplier<Content> content) throws IOException {
    long length = members.stream().mapToLong(Member::length).sum();
    Index.size(format, length, members);
    List<String> roots = new ArrayList<>();
    List<Cursor> cursors =
        Stream.generate(() -> new Cursor(members, content.get())).limit(layout.ways()).toList();
    try {
      for (int segment = 0; segment < Index.segments(length); segment++) {
        roots.add(write(segment, new PackMap(layout, Index.blocks(length, segment)), cursors));
      }
    } finally {
      cursors.forEach(cursor -> cursor.content.close());
    }
    byte[] index = new Index(format, length, roots, members).encode();
    for (Group group : Format.indexGroups(directory, layout)) {
      Placement placement = place(group);
      for (int copy = 0; copy < group.files().size(); copy++) {
        placement.write(copy, group.files().get(copy), index);
      }
    }
    return index;
  }

  private String write(int segment, PackMap map, List<Cursor> cursors) throws IOException {
    long start = segment * Format.SEGMENT_BYTES;
    for (int pack = 0; pack < cursors.size(); pack++) {
      cursors.get(pack).at = start + (long) map.firstNumber(pack) * Format.BLOCK;
      cursors.get(pack).end = start + (long) map.firstNumber(pack + 1) * Format.BLOCK;
    }
    Group group = Group.ofPacks(Format.packs(directory, segment, layout), layout);
    Map<Integer, Path> packs = new TreeMap<>();
    group.files().forEach(pack -> packs.put(packs.size(), pack));
    byte[] block = new byte[Format.BLOCK];
    try (SegmentWriter writer = new SegmentWriter(map, place(group), packs)) {
      for (int rank = 0; rank < map.size(); rank++) {
        cursors.get(rank % cursors.size()).next(block);
        writer.add(block);
      }
      return writer.finish();
    }
  }

  private Placement place(Group group) throws IOException {
    return Placement.ofNew(archive.store(), archive.directory(), group);
  }

  /** A range of the members' bytes, block by block, with zeros after the last. */
  private static final class Cursor {
    private final List<Member> members;
    private final Content content;
    private final byte[] bytes = new byte[64 * Format.BLOCK];
    private final ByteBuffer buffer = ByteBuffer.wrap(bytes).limit(0);
    private int member;
    private long at;
    private long end;

    Cursor(List<Member> members, Content content) {
      this.members = members;
      this.content = content;
    }

    void next(byte[] block) throws IOException {
      if (!buffer.hasRemaining()) {
        fill((int) Math.min(buffer.capacity(), end - at));
      }
      buffer.get(block);
    }

    private void fill(int count) throws IOException {
      Interrupts.check();
      int done = 0;
      while (done < count && member < members.size()) {
        long position = at - members.get(member).offset();
        long part = Math.min(count - done, members.get(member).length() - position);
        if (part <= 0) {
          member++;
        } else {
          at += part;
          content.read(member, position, ByteBuffer.wrap(bytes, done, (int) part), end - at);
          done += (int) part;
        }
      }
      Arrays.fill(bytes, done, count, (byte) 0);
      buffer.clear().limit(count);
    }
  }
}
