package io.hadoopec.internal.testcluster.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileRange;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.FutureIO;

/** The ways in which applications read. Each takes some tens of milliseconds. */
enum ReadPattern {
  SCAN("Scan", (fs, file, length, random) -> scan(fs, file, 64 << 10, length)),
  BYTES("Byte by byte", (fs, file, length, random) -> readBytes(fs, file)),
  AT_4_KIB("4 KiB at", (fs, file, length, random) -> pread(fs, file, length, random, 4 << 10, 200)),
  AT_300_KIB(
      "300 KiB at", (fs, file, length, random) -> pread(fs, file, length, random, 300 << 10, 60)),
  AT_1_MIB("1 MiB at", (fs, file, length, random) -> pread(fs, file, length, random, 1 << 20, 30)),
  AT_16_MIB(
      "16 MiB at", (fs, file, length, random) -> pread(fs, file, length, random, 16 << 20, 3)),
  OPEN("Open, 4 KiB at", (fs, file, length, random) -> openOften(fs, file, length, random)),
  OPEN_AND_READ("Open, first 4 KiB", (fs, file, length, random) -> readHeads(fs, file)),
  VECTORED("Vectored", (fs, file, length, random) -> readVectored(fs, file, length, random)),
  VECTORED_TIME(
      "Vectored, time", (fs, file, length, random) -> readVectored(fs, file, length, random));

  private static final byte[] BUFFER = new byte[16 << 20];

  /** One turn. */
  @FunctionalInterface
  interface Reads {
    void make(FileSystem fs, Path file, long length, Random random) throws IOException;
  }

  private final String title;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Reads reads;

  ReadPattern(String title, Reads reads) {
    this.title = title;
    this.reads = reads;
  }

  String title() {
    return title;
  }

  Reads reads() {
    return reads;
  }

  static void scan(FileSystem fs, Path file, int step, long length) throws IOException {
    try (FSDataInputStream in = fs.open(file)) {
      for (long done = 0; done < length; done += step) {
        in.readFully(BUFFER, 0, step);
      }
    }
  }

  private static void readBytes(FileSystem fs, Path file) throws IOException {
    try (FSDataInputStream in = fs.open(file)) {
      for (int i = 0; i < 1 << 20; i++) {
        BUFFER[i] = in.readByte();
      }
    }
  }

  private static void pread(
      FileSystem fs, Path file, long length, Random random, int size, int count)
      throws IOException {
    try (FSDataInputStream in = fs.open(file)) {
      for (int i = 0; i < count; i++) {
        in.readFully(random.nextLong(length - size), BUFFER, 0, size);
      }
    }
  }

  private static void openOften(FileSystem fs, Path file, long length, Random random)
      throws IOException {
    for (int i = 0; i < 200; i++) {
      pread(fs, file, length, random, 4 << 10, 1);
    }
  }

  private static void readHeads(FileSystem fs, Path file) throws IOException {
    for (int i = 0; i < 5; i++) {
      scan(fs, file, 4 << 10, 4 << 10);
    }
  }

  /** As of a row group: 96 columns of 8 to 256 KiB, half of them next to the one before. */
  private static void readVectored(FileSystem fs, Path file, long length, Random random)
      throws IOException {
    List<FileRange> ranges = new ArrayList<>();
    long at = random.nextLong(length / 4);
    for (int i = 0; i < 96; i++) {
      int size = 8 << 10 << random.nextInt(6);
      ranges.add(FileRange.createFileRange(at, size));
      at += size + (random.nextBoolean() ? 0 : random.nextInt(256 << 10));
    }
    try (FSDataInputStream in = fs.open(file)) {
      in.readVectored(ranges, ByteBuffer::allocate);
      for (FileRange range : ranges) {
        FutureIO.awaitFuture(range.getData());
      }
    }
  }
}
