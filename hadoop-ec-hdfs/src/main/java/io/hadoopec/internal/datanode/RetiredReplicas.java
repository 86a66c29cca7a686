package io.hadoopec.internal.datanode;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FinalizedReplica;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the files of the damaged blocks that a DataNode deletes. The NameNode may order that for a
 * reported block whose good sectors are the only copy.
 *
 * <p>An order does not say why it was given. So the files get second names, the node deletes the
 * first, and a background thread drops the second too if the block turns out sound.
 */
final class RetiredReplicas {
  private static final Logger LOG = LoggerFactory.getLogger(RetiredReplicas.class);
  private static final String DIRECTORY = "hadoop-ec-retired";
  private static final String DATA = ".data";
  private static final String SUMS = ".sums";

  /** They take at most one part in this many of a disk. */
  private static final int SHARE_OF_DISK = 100;

  private static final int MAX_HEALED = 1024;

  /**
   * Past this backlog, only the orders that look like a report's are heeded, and not the
   * Balancer's.
   */
  private static final int SHORT_BACKLOG = 16;

  private static final int MAX_BACKLOG = 10_000;

  private final DataNode node;
  private final Duration life;
  private final Executor background;
  private final LongConsumer onBytes;
  private final Set<Path> unchecked = ConcurrentHashMap.newKeySet();

  /**
   * These are sound now. But a report of their damage may still be on its way, or the copy that
   * they replace may come back for a moment, and make them a surplus.
   */
  private final Set<String> healed = new LinkedHashSet<>();

  private volatile int count;

  RetiredReplicas(DataNode node, Duration life, Executor background, LongConsumer onBytes) {
    this.node = node;
    this.life = life;
    this.background = background;
    this.onBytes = onBytes;
  }

  int count() {
    return count;
  }

  synchronized void noteHealed(ExtendedBlock block) {
    healed.add(name(block));
    if (healed.size() > MAX_HEALED) {
      healed.remove(healed.iterator().next());
    }
  }

  private synchronized boolean wasHealed(ExtendedBlock block) {
    return healed.contains(name(block));
  }

  /** Throws nothing, so the deletion goes ahead. */
  void beforeDeletion(ExtendedBlock order) {
    // The blocks of a deleted file come with this length, and striped blocks have negative ids.
    if (life.isZero() || order.getNumBytes() == BlockCommand.NO_ACK || order.getBlockId() >= 0) {
      return;
    }
    try {
      FinalizedReplica replica = LocalReplicas.find(node, order);
      // The order for a reported block has the reporter's length, and any other has the group's.
      if (replica != null
          && unchecked.size()
              < (order.getNumBytes() <= replica.getNumBytes() || wasHealed(order)
                  ? MAX_BACKLOG
                  : SHORT_BACKLOG)) {
        link(order, replica);
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Cannot keep {} past its deletion: {}", order, e.toString());
    }
  }

  /** A second order for the same replica changes nothing. */
  private synchronized void link(ExtendedBlock block, FinalizedReplica replica) throws IOException {
    Path data = Files.createDirectories(directory(replica.getVolume())).resolve(name(block) + DATA);
    Path live = replica.getBlockFile().toPath();
    long length = replica.getNumBytes();
    if (!unchecked.contains(data)
        && Files.exists(live)
        && !(Files.exists(data) && Files.isSameFile(data, live))) {
      drop(data);
      Files.setLastModifiedTime(live, FileTime.from(Instant.now()));
      Files.createLink(data, live);
      Files.createLink(sums(data), replica.getMetaFile().toPath());
      unchecked.add(data);
      background.execute(() -> check(block, data, length));
    }
  }

  private void check(ExtendedBlock block, Path data, long length) {
    try {
      if (wasHealed(block) || isDamaged(data, length)) {
        LOG.warn(
            "{} was damaged or healed, and has been deleted. {} is kept for hadoop-ec scrub --repair.",
            block,
            data);
        unchecked.remove(data);
        sweep();
      } else {
        drop(data);
      }
    } catch (IOException e) {
      LOG.warn("Cannot delete {}: {}", data, e.toString());
    } finally {
      unchecked.remove(data);
    }
  }

  private boolean isDamaged(Path data, long length) {
    try (ReplicaFiles files = ReplicaFiles.open(data, sums(data), length)) {
      return files.damage(onBytes).isPresent();
    } catch (IOException e) {
      return true;
    }
  }

  ReplicaFiles open(ExtendedBlock block) throws IOException {
    for (Path directory : directories()) {
      Path data = directory.resolve(name(block) + DATA);
      if (Files.exists(data)) {
        return ReplicaFiles.open(data, sums(data), block.getNumBytes());
      }
    }
    throw new FileNotFoundException("This node has not kept " + block);
  }

  /** Drops those that are too old, and the oldest of those that take too much room. */
  void sweep() {
    int kept = 0;
    for (Path directory : directories()) {
      try {
        kept += Files.isDirectory(directory) ? sweep(directory) : 0;
      } catch (IOException | RuntimeException e) {
        LOG.warn("Cannot tidy {}: {}", directory, e.toString());
      }
    }
    count = kept;
  }

  private int sweep(Path directory) throws IOException {
    List<File> newestFirst;
    try (Stream<Path> all = Files.list(directory)) {
      newestFirst =
          all.filter(path -> path.toString().endsWith(DATA) && !unchecked.contains(path))
              .map(Path::toFile)
              .sorted(Comparator.comparingLong(File::lastModified).reversed())
              .toList();
    }
    long room = directory.toFile().getTotalSpace() / SHARE_OF_DISK;
    int kept = 0;
    for (File data : newestFirst) {
      room -= data.length();
      if ((room < 0 && kept > 0)
          || System.currentTimeMillis() - data.lastModified() > life.toMillis()) {
        LOG.info("Dropping {}, which is too old or has no room", data);
        drop(data.toPath());
      } else {
        kept++;
      }
    }
    return kept;
  }

  private List<Path> directories() {
    FsDatasetSpi<?> disks = node.getFSDataset();
    if (disks == null) {
      return List.of();
    }
    try (FsDatasetSpi.FsVolumeReferences volumes = disks.getFsVolumeReferences()) {
      return StreamSupport.stream(volumes.spliterator(), false)
          .filter(volume -> volume.getStorageType() != StorageType.PROVIDED)
          .map(RetiredReplicas::directory)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Path directory(FsVolumeSpi volume) {
    return Path.of(volume.getBaseURI()).resolve(DIRECTORY);
  }

  private static String name(ExtendedBlock block) {
    return block.getBlockPoolId() + "_" + block.getBlockId() + "_" + block.getGenerationStamp();
  }

  private static Path sums(Path data) {
    String name = data.toString();
    return Path.of(name.substring(0, name.length() - DATA.length()) + SUMS);
  }

  private static void drop(Path data) throws IOException {
    Files.deleteIfExists(sums(data));
    Files.deleteIfExists(data);
  }
}
