package io.hadoopec.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.ECChunk;

/** Blocks in byte buffers of one kind, each with guard bytes before and after. */
final class Buffers {
  private static final int MARGIN = 70;
  private static final byte GUARD = 0x5A;

  enum Kind {
    HEAP,
    HEAP_SLICE,
    HEAP_READ_ONLY,
    DIRECT,
    DIRECT_SLICE,
    DIRECT_READ_ONLY;

    boolean isReadOnly() {
      return name().endsWith("READ_ONLY");
    }
  }

  private final ByteBuffer[] wholes;
  private final ByteBuffer[] views;

  /** A null block gives a null buffer. */
  Buffers(Kind kind, byte[][] blocks) {
    wholes = new ByteBuffer[blocks.length];
    views = new ByteBuffer[blocks.length];
    for (int i = 0; i < blocks.length; i++) {
      if (blocks[i] != null) {
        int start = MARGIN + i;
        byte[] guarded = new byte[start + blocks[i].length + MARGIN];
        Arrays.fill(guarded, GUARD);
        wholes[i] =
            kind.name().startsWith("DIRECT")
                ? ByteBuffer.allocateDirect(guarded.length).put(0, guarded)
                : ByteBuffer.wrap(guarded);
        wholes[i].put(start, blocks[i]);
        ByteBuffer view = wholes[i].duplicate().position(start).limit(start + blocks[i].length);
        if (kind.name().endsWith("SLICE")) {
          view = view.position(start - 3).slice().position(3);
        }
        views[i] = kind.isReadOnly() ? view.asReadOnlyBuffer() : view;
      }
    }
  }

  /** Plain buffers on the blocks themselves, with no guard bytes. */
  static ByteBuffer[] wrap(byte[][] blocks) {
    return Stream.of(blocks)
        .map(block -> block == null ? null : ByteBuffer.wrap(block))
        .toArray(ByteBuffer[]::new);
  }

  ByteBuffer[] views() {
    return views;
  }

  ECChunk[] chunks() {
    return Stream.of(views)
        .map(view -> view == null ? null : new ECChunk(view))
        .toArray(ECChunk[]::new);
  }

  /** Each buffer's position and limit. */
  List<String> places() {
    return Stream.of(views)
        .map(view -> view == null ? "" : view.position() + "-" + view.limit())
        .toList();
  }

  /** The blocks as they are now. Fails if a guard byte has changed. */
  byte[][] contents() {
    byte[][] blocks = new byte[wholes.length][];
    for (int i = 0; i < wholes.length; i++) {
      if (wholes[i] != null) {
        byte[] all = new byte[wholes[i].capacity()];
        wholes[i].get(0, all);
        int end = all.length - MARGIN;
        assertThat(Arrays.copyOf(all, MARGIN + i)).containsOnly(GUARD);
        assertThat(Arrays.copyOfRange(all, end, all.length)).containsOnly(GUARD);
        blocks[i] = Arrays.copyOfRange(all, MARGIN + i, end);
      }
    }
    return blocks;
  }
}
