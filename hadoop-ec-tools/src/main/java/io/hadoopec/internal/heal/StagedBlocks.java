package io.hadoopec.internal.heal;

import static java.util.Objects.requireNonNull;

import io.hadoopec.internal.recovery.Checksums;
import io.hadoopec.internal.recovery.Strip;
import io.hadoopec.internal.recovery.Window;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.replica.ReplicaIo;
import io.hadoopec.internal.replica.ReplicaIo.Ending;
import io.hadoopec.internal.replica.ReplicaReader;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * Healed blocks on local disk. Their files have no name, so nobody else can open them, and they go
 * with the process, however it ends.
 */
final class StagedBlocks implements Closeable {
  private static final int MOVE_BYTES = 1 << 20;

  /** Unlike a channel, this kind of file stays open when its thread is interrupted. */
  private record Staged(String name, RandomAccessFile file, CRC32C sum) {}

  private final Path directory;
  private final List<Integer> blocks;
  private final Map<Integer, Staged> staged = new HashMap<>();
  private @Nullable DataChecksum checksum;

  StagedBlocks(Path directory, Collection<Integer> blocks) {
    this.directory = directory;
    this.blocks = List.copyOf(blocks);
  }

  /** Appends each staged block's part of the window. */
  void add(Window window) throws IOException {
    checksum = checksum != null ? checksum : Checksums.kind(window).orElse(null);
    try {
      for (int block : blocks) {
        if (!staged.containsKey(block)) {
          staged.put(block, open(window.group().block(block).getBlockName()));
        }
        Strip strip = window.strip(block);
        get(block).sum().update(strip.bytes(), 0, strip.stored());
        get(block).file().write(strip.bytes(), 0, strip.stored());
      }
    } catch (IOException e) {
      throw new IOException(
          "Block group %s is left as it is, because its healed blocks cannot be staged in %s: %s."
                  .formatted(window.group().number(), directory, e.getMessage())
              + " Make room there, or give another --staging-dir.",
          e);
    }
  }

  private Staged open(String name) throws IOException {
    Path path = newFile(name);
    try {
      return new Staged(name, new RandomAccessFile(path.toFile(), "rw"), new CRC32C());
    } finally {
      Files.delete(path);
    }
  }

  private Path newFile(String name) throws IOException {
    return Files.createTempFile(directory, "hadoop-ec-" + name + "-", "");
  }

  private Staged get(int block) {
    return requireNonNull(staged.get(block));
  }

  /** The kind of checksum that the group's blocks have. */
  DataChecksum checksum() throws IOException {
    if (checksum == null) {
      throw new IOException("no block of the group could be read");
    }
    return checksum;
  }

  /** Sends a block, and throws before it can be committed if the local disk has changed it. */
  void send(int block, ReplicaIo.Write write, LongConsumer onBytes) throws IOException {
    RandomAccessFile file = get(block).file();
    file.seek(0);
    // Closing this stream would close the file, which another try may need.
    CheckedInputStream in = new CheckedInputStream(new FileInputStream(file.getFD()), new CRC32C());
    write.send(in, onBytes);
    write.checkAccepted();
    if (in.getChecksum().getValue() != get(block).sum().getValue()) {
      throw new IOException("the block has changed since it was staged in " + directory);
    }
  }

  /** Reads all of a replica, and returns whether it has the staged bytes under good checksums. */
  boolean isHeldBy(int block, ReplicaReader io, Replica replica) throws IOException {
    CRC32C sum = new CRC32C();
    ReplicaIo.Sink summing =
        new ReplicaIo.Sink() {
          @Override
          public void good(long offset, ByteBuffer bytes) {
            sum.update(bytes);
          }
        };
    return io.read(replica, 0, get(block).file().length(), summing).ending() == Ending.COMPLETE
        && sum.getValue() == get(block).sum().getValue();
  }

  /**
   * Moves a block to a file that outlives the stage, and returns that. It goes from the end, and
   * frees each part before it writes it, so a full disk has room for it.
   */
  Path keep(int block) throws IOException {
    RandomAccessFile file = get(block).file();
    Path path = newFile(get(block).name());
    try (RandomAccessFile kept = new RandomAccessFile(path.toFile(), "rw")) {
      for (long end = file.length(); end > 0; end = file.length()) {
        long start = (end - 1) / MOVE_BYTES * MOVE_BYTES;
        byte[] part = new byte[(int) (end - start)];
        file.seek(start);
        file.readFully(part);
        file.setLength(start);
        kept.seek(start);
        kept.write(part);
      }
    }
    return path;
  }

  @Override
  public void close() {
    staged.values().forEach(block -> IOUtils.closeStream(block.file()));
  }
}
