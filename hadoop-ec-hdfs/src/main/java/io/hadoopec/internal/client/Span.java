package io.hadoopec.internal.client;

import io.hadoopec.internal.group.BlockGroup;

/** The bytes of a file from {@code start} up to {@code end}, all within one stripe of a group. */
record Span(BlockGroup group, long start, long end) {
  /** From this offset of the group to the end of its stripe, or to the limit. */
  static Span restOfStripe(BlockGroup group, long start, long limit) {
    long stripe = (long) group.policy().getCellSize() * group.k();
    long end = start + stripe - (start - group.start()) % stripe;
    return new Span(group, start, Math.min(Math.min(end, limit), group.end()));
  }

  /** How much of a data block lies before this offset of the file. */
  static long blockOffset(BlockGroup group, int block, long position) {
    long cell = group.policy().getCellSize();
    long stripe = cell * group.k();
    long inGroup = Math.min(position, group.end()) - group.start();
    return inGroup / stripe * cell + Math.max(0, Math.min(cell, inGroup % stripe - block * cell));
  }

  Span upTo(long limit) {
    return limit < end ? new Span(group, start, limit) : this;
  }

  int length() {
    return (int) (end - start);
  }

  boolean contains(long position) {
    return start <= position && position < end;
  }

  int blockAt(long position) {
    return (int) ((position - group.start()) / group.policy().getCellSize() % group.k());
  }

  int firstBlock() {
    return blockAt(start);
  }

  int lastBlock() {
    return blockAt(end - 1);
  }

  /** The blocks that it touches, as the bits of an int. */
  int blocks() {
    return (2 << lastBlock()) - (1 << firstBlock());
  }

  /** The offset in one of its blocks at which it starts. */
  long from(int block) {
    return blockOffset(group, block, start);
  }

  long to(int block) {
    return blockOffset(group, block, end);
  }
}
