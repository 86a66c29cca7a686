package io.hadoopec.internal.seal;

import io.hadoopec.internal.group.BlockGroup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** A seal's file in memory. */
public final class MemorySeal {
  private final ByteArrayOutputStream file = new ByteArrayOutputStream();
  private final BlockGroup group;
  private final SealKey key;

  public MemorySeal(BlockGroup group, SealSpec spec) {
    this.group = group;
    key = SealKey.fresh(1, spec, 0);
  }

  public Seal.Writer create() throws IOException {
    return new Seal.Writer(file, key, group);
  }

  public Seal open() throws IOException {
    byte[] stored = file.toByteArray();
    return new Seal(
        (offset, into) -> System.arraycopy(stored, (int) offset, into, 0, into.length), key, group);
  }
}
