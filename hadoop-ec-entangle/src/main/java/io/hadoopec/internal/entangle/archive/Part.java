package io.hadoopec.internal.entangle.archive;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * A piece of an archive that can be verified on its own: the index of a put, or one of its
 * segments.
 *
 * @param bytes the data that it holds, which is none for an index
 */
public record Part(int put, int segment, long bytes) {
  static final int INDEX = -1;

  /** Takes each part. */
  @FunctionalInterface
  public interface Visitor {
    void visit(Part part) throws IOException;
  }

  /** Visits the parts in the order in which {@link Inspector#report} asks for them. */
  public static void forEach(Archive archive, Visitor visitor) throws IOException {
    for (Put put : archive.puts()) {
      for (Part part : of(archive, put)) {
        visitor.visit(part);
      }
    }
  }

  static List<Part> of(Archive archive, Put put) {
    Index index = archive.index(put.number());
    List<Part> parts = new ArrayList<>();
    parts.add(new Part(put.number(), INDEX, 0));
    for (int segment = 0; segment < index.roots().size(); segment++) {
      parts.add(
          new Part(
              put.number(), segment, (long) Index.blocks(index.length(), segment) * Format.BLOCK));
    }
    return parts;
  }

  boolean isIndex() {
    return segment == INDEX;
  }
}
