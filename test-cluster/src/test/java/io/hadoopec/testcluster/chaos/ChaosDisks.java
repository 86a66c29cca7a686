package io.hadoopec.testcluster.chaos;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.operation.HdfsCluster;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.SealKey;
import io.hadoopec.internal.testcluster.Disks;
import io.hadoopec.internal.testcluster.LocalCluster;
import io.hadoopec.internal.testcluster.StoredBlock;
import io.hadoopec.testcluster.chaos.ChaosFile.Wound;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** Damages blocks and seals on disk, up to each file's tolerance and never past it. */
final class ChaosDisks {
  private static final int TRIES = 20;

  /** Long enough for projections, and for many patches. */
  private static final int LONG_BLOCK = 32 << 10;

  private interface Harm {
    /** Returns whether the file was long enough. */
    boolean to(FileChannel file) throws IOException;
  }

  /** A block that the model counts as lost, and its one copy. */
  record Victim(String path, BlockGroup group, StoredBlock stored) {
    int block() {
      return stored.index();
    }

    @Override
    public String toString() {
      return path + " " + stored;
    }
  }

  private final ChaosModel model;
  private final LocalCluster cluster;
  private final HdfsCluster site;
  private final Random random;

  /** The sound bytes of each copy of a striped block that has been damaged. */
  private final Map<java.nio.file.Path, byte[]> originals = new HashMap<>();

  ChaosDisks(ChaosModel model, LocalCluster cluster, HdfsCluster site, Random random) {
    this.model = model;
    this.cluster = cluster;
    this.site = site;
    this.random = random;
  }

  /** Returns the path of the file that it damaged. */
  Optional<String> damageBlock(boolean truncates) throws IOException {
    for (int i = 0; i < TRIES; i++) {
      String path = victim();
      List<BlockGroup> groups = StripedFile.load(site.client(), path).groups();
      if (!groups.isEmpty() && damageBlock(path, groups, truncates)) {
        return Optional.of(path);
      }
    }
    return Optional.empty();
  }

  /** Mostly one that is damaged already, so that files reach their limits. */
  private String victim() {
    List<String> hurt =
        model.paths().stream().filter(path -> !model.files.get(path).wounds.isEmpty()).toList();
    return ChaosModel.any(hurt.isEmpty() || random.nextInt(3) == 0 ? model.paths() : hurt, random);
  }

  private boolean damageBlock(String path, List<BlockGroup> groups, boolean truncates)
      throws IOException {
    ChaosFile file = model.files.get(path);
    Wound last = file.wounds.isEmpty() ? null : file.wounds.get(file.wounds.size() - 1);
    BlockGroup group = last == null ? ChaosModel.any(groups, random) : groups.get(last.group());
    int block = random.nextInt(group.n());
    boolean linesUp = last != null && last.offset() >= 0 && random.nextInt(3) > 0;
    int offset = linesUp ? last.offset() : random.nextInt((int) group.span());
    // A node without the service keeps nothing of a block that the NameNode has it delete.
    boolean costsBlock = truncates || group.replicasOf(block).stream().anyMatch(this::lacksService);
    Wound wound = new Wound(group.number(), block, costsBlock ? ChaosFile.WHOLE_BLOCK : offset);
    if (offset >= group.blockLength(block)
        || file.wounds.contains(wound)
        || !file.wouldSurvive(wound, model.nodesToAllowFor(file))) {
      return false;
    }
    file.wounds.add(wound);
    ExtendedBlock id = group.block(block);
    return inflict(id, offset, truncates, path + " " + id.getLocalBlock() + " " + file);
  }

  private boolean lacksService(Replica replica) {
    return model.withoutService.contains(replica.node().getDatanodeUuid());
  }

  /** Finds a long block that a live file can do without, on a node with the service. */
  Optional<Victim> giveUpBlock() throws IOException {
    for (int i = 0; i < TRIES; i++) {
      String path = ChaosModel.any(model.livePaths(), random);
      ChaosFile file = model.files.get(path);
      List<StoredBlock> blocks = cluster.blocks(new Path(path));
      if (!blocks.isEmpty() && file.wounds.isEmpty()) {
        StoredBlock stored = ChaosModel.any(blocks, random);
        BlockGroup group = StripedFile.load(site.client(), path).groups().get(stored.group());
        Wound wound = new Wound(stored.group(), stored.index(), ChaosFile.WHOLE_BLOCK);
        if (group.blockLength(stored.index()) >= LONG_BLOCK
            && group.replicasOf(stored.index()).size() == 1
            && !lacksService(group.replicasOf(stored.index()).get(0))
            && file.wouldSurvive(wound, model.nodesToAllowFor(file))) {
          file.wounds.add(wound);
          keepOriginals(group.block(stored.index()));
          return Optional.of(new Victim(path, group, stored));
        }
      }
    }
    return Optional.empty();
  }

  /** Its node tells the NameNode, which has it rebuilt. */
  Optional<Victim> deleteBlock() throws IOException {
    Optional<Victim> victim = giveUpBlock();
    if (victim.isPresent()) {
      cluster.delete(new Path(victim.get().path()), List.of(victim.get().stored()));
      model.fault("blocks deleted", victim.get());
    }
    return victim;
  }

  private void keepOriginals(ExtendedBlock block) {
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      try {
        java.nio.file.Path copy = Disks.blockFile(node, block);
        originals.putIfAbsent(copy, Files.readAllBytes(copy));
      } catch (IOException absent) {
        // This node has no copy.
      }
    }
  }

  private boolean inflict(ExtendedBlock block, int offset, boolean truncates, String what) {
    keepOriginals(block);
    boolean isDone = truncates ? harm(block, disk -> cut(disk, offset)) : flip(block, offset);
    if (isDone) {
      model.fault(truncates ? "blocks truncated" : "bytes flipped", what);
    }
    return isDone;
  }

  /**
   * For when every file is healed. A damaged copy that the NameNode has forgotten, or is about to
   * have deleted, comes back with a block report. No scrub can have seen it, so it would be damage
   * that the model does not know of. Returns the damaged copies that are listed, and leaves those.
   */
  Set<java.nio.file.Path> mendUnlistedCopies() throws IOException {
    Set<java.nio.file.Path> listed = new HashSet<>();
    for (String path : model.paths()) {
      cluster.blocks(new Path(path)).forEach(block -> listed.add(block.file()));
    }
    for (java.nio.file.Path copy : List.copyOf(originals.keySet())) {
      try {
        if (!Arrays.equals(Files.readAllBytes(copy), originals.get(copy))) {
          if (listed.contains(copy)) {
            continue;
          }
          Files.write(copy, originals.get(copy), WRITE);
          model.count("damaged copies that the NameNode did not list");
        }
      } catch (NoSuchFileException deleted) {
        // As most are.
      }
      originals.remove(copy);
    }
    return originals.keySet();
  }

  /** Deletes a seal, or flips a byte in all its replicas. */
  void damageSeal() throws IOException {
    for (int i = 0; i < TRIES; i++) {
      String path = ChaosModel.any(model.livePaths(), random);
      ChaosFile file = model.files.get(path);
      if (file.hasSeal
          && file.bytes.length > 0
          && file.survivesWithoutSeal(model.nodesToAllowFor(file))) {
        file.hasSeal = false;
        file.isSealDamaged = true;
        file.wasSealEverDamaged = true;
        StripedFile stored = StripedFile.load(site.client(), path);
        BlockGroup group = ChaosModel.any(stored.groups(), random);
        SealKey key = new Keyring(site.fs(), stored).keyOf(group).orElseThrow();
        Path seal = site.seals().path(key, group);
        if (random.nextBoolean() ? site.fs().delete(seal, false) : flipAnywhere(seal)) {
          model.fault("seals damaged", path + " " + seal);
          return;
        }
      }
    }
  }

  /** For a replicated file of one block. */
  boolean flipAnywhere(Path file) throws IOException {
    ExtendedBlock block =
        site.client().getLocatedBlocks(file.toUri().getPath(), 0).get(0).getBlock();
    return flip(block, random.nextLong(block.getNumBytes()));
  }

  boolean flip(ExtendedBlock block, long offset) {
    return harm(
        block,
        disk -> {
          ByteBuffer one = ByteBuffer.allocate(1);
          return disk.read(one, offset) == 1
              && disk.write(one.put(0, (byte) ~one.get(0)).flip(), offset) == 1;
        });
  }

  private static boolean cut(FileChannel disk, long length) throws IOException {
    boolean isLonger = disk.size() > length;
    disk.truncate(length);
    return isLonger;
  }

  /** Asks the running nodes, and so finds surplus copies too, and those that the NameNode hides. */
  private boolean harm(ExtendedBlock block, Harm harm) {
    boolean isDone = false;
    for (DataNode node : cluster.hadoop().getDataNodes()) {
      try (FileChannel disk = FileChannel.open(Disks.blockFile(node, block), READ, WRITE)) {
        isDone |= harm.to(disk);
      } catch (IOException absent) {
        // This node has no copy, or has just deleted it.
      }
    }
    return isDone;
  }
}
