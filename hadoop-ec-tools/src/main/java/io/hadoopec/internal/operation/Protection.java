package io.hadoopec.internal.operation;

import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.heal.Racks;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.SealKey;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * How well a file is protected, from what the NameNode knows. It may know less than the disks do.
 *
 * @param unsealedBytes of a file that can be sealed, else 0
 * @param lostSealBytes those of the unsealed bytes whose key is on the file, and whose seal is gone
 * @param sealSpace what its seals take on disk, with their replicas
 * @param spareBlocks how many more blocks its weakest group can lose. Negative if it has lost too
 *     many.
 * @param spareSectors the bad sectors that each sector-stripe can take on top of that. 0 unless all
 *     is sealed.
 * @param sealOptions those of its weakest seal, or empty unless all is sealed
 * @param maintenanceBlocks the most blocks of one group that are on nodes in maintenance. They do
 *     not count as lost.
 * @param survivesRackLoss whether every group would, by its parity blocks alone
 * @param awaited the dead nodes, if it has lost too many blocks and they may have enough of them
 */
public record Protection(
    long sealedBytes,
    long unsealedBytes,
    long lostSealBytes,
    long sealSpace,
    int spareBlocks,
    int spareSectors,
    String sealOptions,
    int maintenanceBlocks,
    boolean survivesRackLoss,
    List<String> awaited) {

  public static Protection of(HdfsCluster cluster, StripedFile file) throws IOException {
    boolean canSeal = SealSpec.canSeal(file.policy());
    Keyring keyring = new Keyring(cluster.fs(), file);
    ReplicaDirectory directory = cluster.directory(file);
    long sealed = 0;
    long lostSeals = 0;
    long sealSpace = 0;
    int spareBlocks = file.policy().getNumParityUnits();
    SealSpec weakest = null;
    int maintenanceBlocks = 0;
    boolean survivesRackLoss = true;
    for (BlockGroup group : file.groups()) {
      Map<Integer, Absence> away = directory.inMaintenance(group);
      maintenanceBlocks = Math.max(maintenanceBlocks, away.size());
      survivesRackLoss &= Racks.survivesLossOfOne(group, away);
      int missing = group.unlisted().size() - away.size();
      spareBlocks = Math.min(spareBlocks, spareBlocks(group, missing));
      Keyring.Stored seal = keyring.stored(group).orElse(null);
      SealSpec spec = seal == null ? null : spec(file, seal.key()).orElse(null);
      if (seal == null) {
        lostSeals += keyring.promises(group) ? group.end() - group.start() : 0;
      } else if (spec != null) {
        sealed += group.end() - group.start();
        sealSpace += seal.space();
        weakest = weakest == null || spec.code().s() < weakest.code().s() ? spec : weakest;
      }
    }
    weakest = sealed < file.length() ? null : weakest;
    return new Protection(
        sealed,
        canSeal ? file.length() - sealed : 0,
        lostSeals,
        sealSpace,
        spareBlocks,
        weakest == null ? 0 : weakest.code().s(),
        weakest == null ? "" : weakest.toString(),
        maintenanceBlocks,
        survivesRackLoss,
        awaited(directory, file, -spareBlocks));
  }

  /** In a group that it has given up on, the NameNode does not say which blocks are bad. */
  private static int spareBlocks(BlockGroup group, int missing) {
    return Math.min(group.isCorrupt() ? -1 : group.m(), group.m() - missing);
  }

  private static List<String> awaited(ReplicaDirectory directory, StripedFile file, int tooMany)
      throws IOException {
    List<String> dead =
        tooMany > 0 && file.groups().stream().anyMatch(group -> group.unlisted().size() > group.m())
            ? directory.deadNodes()
            : List.of();
    return dead.size() < tooMany ? List.of() : dead;
  }

  private static Optional<SealSpec> spec(StripedFile file, SealKey key) {
    try {
      return Optional.of(SealSpec.parse(file.policy(), key.options()));
    } catch (IllegalArgumentException tamperedWith) {
      return Optional.empty();
    }
  }
}
