package io.hadoopec.internal.care;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.hadoop.BlockWrite;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/** Healed blocks on local disk, in a directory that only this user can enter. */
final class Stage implements Closeable {
  private final Path directory;
  private final Map<Integer, CRC32C> sums = new TreeMap<>();
  private @Nullable DataChecksum checksum;
  private boolean isKept;

  Stage(Path parent, Collection<Integer> blocks) throws IOException {
    directory = Files.createTempDirectory(parent, "hadoop-ec-");
    blocks.forEach(block -> sums.put(block, new CRC32C()));
  }

  /** Appends each staged block's part of the window. */
  void add(Window window) throws IOException {
    checksum = checksum != null ? checksum : window.checksum().orElse(null);
    for (int block = 0; block < window.group().n(); block++) {
      Strip strip = window.strip(block);
      CRC32C sum = sums.get(block);
      if (sum != null) {
        sum.update(strip.bytes(), 0, strip.stored());
        try (OutputStream out = Files.newOutputStream(file(block), CREATE, APPEND)) {
          out.write(strip.bytes(), 0, strip.stored());
        }
      }
    }
  }

  /** The kind of checksum that the group's blocks have. */
  DataChecksum checksum() throws IOException {
    if (checksum == null) {
      throw new IOException("no block of the group could be read");
    }
    return checksum;
  }

  /** Sends a block, and throws before it can be committed if the local disk has changed it. */
  void send(int block, BlockWrite write, LongConsumer onBytes) throws IOException {
    try (CheckedInputStream in =
        new CheckedInputStream(Files.newInputStream(file(block)), new CRC32C())) {
      write.send(in, onBytes);
      write.checkAccepted();
      if (in.getChecksum().getValue() != requireNonNull(sums.get(block)).getValue()) {
        throw new IOException(file(block) + " has changed since it was written");
      }
    }
  }

  /** Leaves a block's file on disk when the stage closes, and returns where. */
  Path keep(int block) {
    sums.remove(block);
    isKept = true;
    return file(block);
  }

  private Path file(int block) {
    return directory.resolve("block-" + block);
  }

  @Override
  public void close() throws IOException {
    for (int block : sums.keySet()) {
      Files.deleteIfExists(file(block));
    }
    if (!isKept) {
      Files.delete(directory);
    }
  }
}
