package io.hadoopec.testcluster.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.testcluster.rig.TestFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileRange;

/** Every kind of call on one stream, in a seeded order, held to the bytes that were written. */
final class RandomReads {
  private static final int GUARD = 3;

  private final TestFile file;
  private final FSDataInputStream in;
  private final Random random;
  private int position;

  RandomReads(TestFile file, FSDataInputStream in, long seed) {
    this.file = file;
    this.in = in;
    random = new Random(seed);
  }

  void make(int calls) throws IOException {
    for (int i = 0; i < calls; i++) {
      switch (random.nextInt(10)) {
        case 0 -> seek(anywhere());
        case 1 -> seek(position + length() * (random.nextBoolean() ? 1 : -1));
        case 2 -> readBytes();
        case 3 -> readAt(anywhere());
        case 4 -> readVectored();
        case 5 -> {
          if (random.nextInt(4) == 0) {
            in.unbuffer();
          }
        }
        default -> read();
      }
      assertThat(in.getPos()).isEqualTo(position);
    }
  }

  /** From one byte to some stripes. */
  private int length() {
    int stripe = file.policy().getCellSize() * file.policy().getNumDataUnits();
    return 1 + random.nextInt(1 + (3 * stripe >> random.nextInt(12)));
  }

  /** Often at the edge of a cell. */
  private int anywhere() {
    int at = random.nextInt(file.bytes().length);
    int cell = file.policy().getCellSize();
    return random.nextBoolean() ? at : Math.max(0, at / cell * cell - random.nextInt(2));
  }

  private void seek(int to) throws IOException {
    position = Math.floorMod(to, file.bytes().length);
    in.seek(position);
  }

  private void readBytes() throws IOException {
    for (int i = 0; i < 600 && position < file.bytes().length; i++) {
      assertThat(in.read()).isEqualTo(file.bytes()[position++] & 0xff);
    }
  }

  private ByteBuffer buffer(int length) {
    int capacity = length + 2 * GUARD;
    return (random.nextInt(4) == 0
            ? ByteBuffer.allocateDirect(capacity)
            : ByteBuffer.allocate(capacity))
        .position(GUARD)
        .limit(GUARD + length);
  }

  private void read() throws IOException {
    ByteBuffer buffer = buffer(length());
    position += check(position, buffer.remaining(), in.read(buffer), buffer);
  }

  private void readAt(int at) throws IOException {
    ByteBuffer buffer = buffer(length());
    check(at, buffer.remaining(), in.read(at, buffer), buffer);
  }

  private int check(int at, int asked, int count, ByteBuffer buffer) {
    int length = Math.min(asked, file.bytes().length - at);
    assertThat(count).isEqualTo(length == 0 ? -1 : length);
    assertThat(buffer.position()).isEqualTo(GUARD + length);
    ByteBuffer expected = ByteBuffer.allocate(buffer.capacity());
    expected.put(GUARD, file.bytes(), at, length);
    assertThat(buffer.clear().mismatch(expected)).as("%d bytes at %d", asked, at).isEqualTo(-1);
    return length;
  }

  private void readVectored() throws IOException {
    List<FileRange> ranges = new ArrayList<>();
    for (int at = anywhere(); at < file.bytes().length && ranges.size() < 6; ) {
      int length = Math.min(length() / 2, file.bytes().length - at);
      ranges.add(FileRange.createFileRange(at, length));
      at += 1 + length + (random.nextBoolean() ? 0 : length());
    }
    Collections.shuffle(ranges, random);
    in.readVectored(ranges, ByteBuffer::allocate);
    for (FileRange range : ranges) {
      ByteBuffer expected =
          ByteBuffer.wrap(file.bytes(), (int) range.getOffset(), range.getLength());
      assertThat(range.getData().join().mismatch(expected)).as("%s", range).isEqualTo(-1);
    }
  }
}
