package io.hadoopec.internal.client;

import java.nio.ByteBuffer;

/** Bytes of a file that are known to be right, in an array that belongs to someone else. */
@SuppressWarnings("ArrayRecordComponent")
record View(long start, byte[] bytes, int at, int length) {
  static final View NONE = new View(0, new byte[0], 0, 0);

  long end() {
    return start + length;
  }

  boolean contains(long position) {
    return start <= position && position < end();
  }

  int get(long position) {
    return bytes[at + (int) (position - start)] & 0xff;
  }

  /** Puts what fits of the bytes from this offset on, and returns their number. */
  int copy(long position, ByteBuffer target) {
    int count = (int) Math.min(target.remaining(), end() - position);
    target.put(bytes, at + (int) (position - start), count);
    return count;
  }
}
