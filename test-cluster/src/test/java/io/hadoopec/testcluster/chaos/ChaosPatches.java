package io.hadoopec.testcluster.chaos;

import io.hadoopec.internal.testcluster.Jvm;
import io.hadoopec.internal.testcluster.StoredBlock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Cuts the healing of a replica short, when some of its many bad sectors have been patched. */
final class ChaosPatches {
  private final ChaosModel model;
  private final ChaosDisks disks;

  /** A block's file with a flipped byte in every second unit, and what it held then. */
  @SuppressWarnings("ArrayRecordComponent")
  record Riddled(String path, StoredBlock block, byte[] damaged) {
    /** The flips that are right again. Negative once the file is gone. */
    long patched() throws IOException {
      try {
        byte[] now = Files.readAllBytes(block.file());
        return flips().filter(at -> now[at] != damaged[at]).count();
      } catch (NoSuchFileException replaced) {
        return -1;
      }
    }

    IntStream flips() {
      return IntStream.iterate(1, at -> at < damaged.length, at -> at + 1024);
    }

    boolean isTorn() throws IOException {
      long patched = patched();
      return patched > 0 && patched < flips().count();
    }
  }

  ChaosPatches(ChaosModel model, ChaosDisks disks) {
    this.model = model;
    this.disks = disks;
  }

  private Optional<Riddled> riddle() throws IOException {
    ChaosDisks.Victim victim = disks.giveUpBlock().orElse(null);
    if (victim == null) {
      return Optional.empty();
    }
    Riddled riddled =
        new Riddled(victim.path(), victim.stored(), Files.readAllBytes(victim.stored().file()));
    riddled.flips().forEach(at -> riddled.damaged[at] ^= (byte) 0xFF);
    Files.write(victim.stored().file(), riddled.damaged, StandardOpenOption.WRITE);
    model.fault("blocks riddled with bad sectors", victim);
    return Optional.of(riddled);
  }

  /** A node that stops interrupts the threads of its service first, wherever they are. */
  void stopNode(ChaosNodes nodes, Consumer<String> heal) throws IOException {
    Riddled riddled = riddle().orElse(null);
    if (riddled == null) {
      nodes.stopOne();
      return;
    }
    CompletableFuture<Void> healing =
        CompletableFuture.runAsync(
            () -> heal.accept(riddled.path), task -> new Thread(task).start());
    // Other damage may keep it from being patched at all.
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(2);
    while (riddled.patched() == 0 && System.nanoTime() < end) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
    }
    nodes.stop(riddled.block.node(), "DataNodes stopped");
    if (riddled.isTorn()) {
      model.event("stops and kills in mid patch", "a DataNode stopped after " + riddled.patched());
    }
    healing.join();
  }

  void killRepair(ChaosCommands commands) throws IOException {
    Riddled riddled = riddle().orElse(null);
    if (riddled != null) {
      Jvm repair = commands.start(List.of("scrub", "--repair", commands.staging(), riddled.path));
      commands.kill(repair, "scrub", () -> riddled.patched() != 0, 0);
      if (riddled.isTorn()) {
        model.event("stops and kills in mid patch", "a repair killed after " + riddled.patched());
      }
    }
  }
}
