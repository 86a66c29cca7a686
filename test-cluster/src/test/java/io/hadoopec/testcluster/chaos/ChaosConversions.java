package io.hadoopec.testcluster.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.hadoopec.internal.convert.Conversion;
import io.hadoopec.internal.convert.Outcome;
import io.hadoopec.internal.convert.Request;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/** Converts new files while a writer acts on them. No write that succeeded may be lost. */
final class ChaosConversions {
  private static final Path DIRECTORY = new Path("/converting");
  private static final Path FILE = new Path(DIRECTORY, "file");

  private enum Writer {
    APPENDS,
    OVERWRITES,
    RENAMES,
    RESTS
  }

  /** Where the file is afterwards, and what it must hold. */
  private record Expected(Path path, byte[] bytes) {}

  private final ChaosModel model;
  private final ChaosUsers users;
  private final DistributedFileSystem fs;
  private final Random random;
  private int races;

  ChaosConversions(ChaosModel model, ChaosUsers users, DistributedFileSystem fs, Random random) {
    this.model = model;
    this.users = users;
    this.fs = fs;
    this.random = random;
  }

  void race() throws IOException {
    ErasureCodingPolicy from = users.anyPolicy();
    ErasureCodingPolicy to = users.anyPolicy();
    if (from.equals(to)
        || model.lostNodes.get() > Math.min(from.getNumParityUnits(), to.getNumParityUnits())) {
      return;
    }
    fs.mkdirs(DIRECTORY);
    byte[] bytes = users.create(FILE.toString(), from, 1 + random.nextInt(600_000)).bytes;
    Writer writer = Writer.values()[races++ % Writer.values().length];
    Expected expected;
    Outcome outcome;
    try (FSDataInputStream opened = fs.open(FILE)) {
      CompletableFuture<Void> start = new CompletableFuture<>();
      CompletableFuture<Expected> written = startWriter(start, writer, bytes);
      outcome = convert(to, start, written);
      expected = written.join();
      if (writer == Writer.RESTS) {
        assertHolds(opened, bytes, outcome);
      }
    }
    try (FSDataInputStream in = fs.open(expected.path)) {
      assertHolds(in, expected.bytes, outcome);
    }
    assertThat(fs.listStatus(DIRECTORY)).as("what is left after %s", outcome).hasSize(1);
    model.fault("conversions raced", writer + " " + from.getName() + " to " + to.getName());
    model.event("conversions: " + outcome.state(), outcome);
    if (outcome.state() == Outcome.State.CONVERTED && expected.bytes == bytes) {
      assertThat(fs.getErasureCodingPolicy(expected.path).getName()).isEqualTo(to.getName());
      users.adopt(expected.path, new ChaosFile(to, bytes));
    }
    fs.delete(DIRECTORY, true);
  }

  /** The writer starts while the bytes are copied. Half of the time the copy waits for it. */
  private Outcome convert(
      ErasureCodingPolicy to, CompletableFuture<Void> start, CompletableFuture<Expected> written)
      throws IOException {
    boolean waits = random.nextBoolean();
    LongConsumer onProgress =
        count -> {
          start.complete(null);
          if (waits) {
            written.join();
          }
        };
    Request request = Request.of(to.getName(), Duration.ZERO, Request.Flag.EVEN_IF_LARGER);
    try (Conversion conversion = Conversion.open(fs, request, count -> {}, onProgress)) {
      return conversion.convert(
          FILE.toString(), fs.getClient().getFileInfo(FILE.toString()).getFileId());
    } finally {
      start.complete(null);
    }
  }

  private CompletableFuture<Expected> startWriter(
      CompletableFuture<Void> start, Writer writer, byte[] old) {
    byte[] more = new byte[1 + random.nextInt(50_000)];
    random.nextBytes(more);
    Executor later =
        CompletableFuture.delayedExecutor(
            random.nextInt(1 << random.nextInt(10)),
            TimeUnit.MILLISECONDS,
            task -> new Thread(task).start());
    return start.thenApplyAsync(
        unused -> {
          try {
            return write(writer, old, more);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        later);
  }

  private Expected write(Writer writer, byte[] old, byte[] more) throws IOException {
    return switch (writer) {
      case APPENDS -> new Expected(FILE, appends(more) ? ArrayUtils.addAll(old, more) : old);
      case OVERWRITES -> {
        DFSTestUtil.writeFile(fs, FILE, more);
        yield new Expected(FILE, more);
      }
      case RENAMES -> {
        assertThat(fs.rename(FILE, FILE.suffix(".moved"))).isTrue();
        yield new Expected(FILE.suffix(".moved"), old);
      }
      case RESTS -> new Expected(FILE, old);
    };
  }

  /** It is refused during the swap, and while the last group lacks blocks. */
  private boolean appends(byte[] more) throws IOException {
    FSDataOutputStream out;
    try {
      out = fs.append(FILE, EnumSet.of(CreateFlag.APPEND, CreateFlag.NEW_BLOCK), 4096, null);
    } catch (IOException e) {
      model.event("appends refused", e);
      return false;
    }
    try (out) {
      out.write(more);
    }
    return true;
  }

  private static void assertHolds(InputStream in, byte[] bytes, Outcome outcome)
      throws IOException {
    assertThat(Arrays.mismatch(in.readAllBytes(), bytes))
        .as("the first WRONG BYTE after %s", outcome)
        .isEqualTo(-1);
  }
}
