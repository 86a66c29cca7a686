package io.hadoopec.internal.operation;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.inspect.Inspection;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.seal.BadSealException;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.Seal;
import io.hadoopec.internal.seal.SealKey;
import io.hadoopec.internal.seal.SealSpec;
import io.hadoopec.internal.verify.Shares;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.ipc.RemoteException;
import org.jspecify.annotations.Nullable;

/**
 * Gives a file's block groups their seals. It reads blocks, and never writes one.
 *
 * @param rsCoverage STAIR's e for {@code rs} files, or null for the default
 * @param minBytes a shorter file is skipped, unless it has been sealed before
 */
public record Sealer(@Nullable String rsCoverage, long minBytes) implements FileOperation {
  public static final String TOO_SMALL = "it is smaller than --min-size";

  /**
   * Each sealing after an append adds a key, and HDFS allows a file 32 xattrs. At this many, all
   * become one.
   */
  private static final int MAX_KEYS = 8;

  public Sealer(@Nullable String rsCoverage) {
    this(rsCoverage, 0);
  }

  /** As far as a listing tells. */
  public boolean takes(HdfsFileStatus file) {
    ErasureCodingPolicy policy = file.getErasureCodingPolicy();
    return policy != null && SealSpec.canSeal(policy) && file.getLen() >= minBytes;
  }

  @Override
  public boolean writes() {
    return true;
  }

  @Override
  public long bytesOf(HdfsFileStatus file) {
    return takes(file) ? file.getLen() : 0;
  }

  /**
   * Seals the groups that have no seal.
   *
   * @throws IllegalArgumentException naming a seal option that is not usable
   */
  @Override
  public Result apply(HdfsCluster cluster, StripedFile file) throws IOException {
    if (!SealSpec.canSeal(file.policy())) {
      return Result.of(file.path(), State.SKIPPED, "only sd, stair and rs files can be sealed");
    } else if (file.isOpen()) {
      return Result.of(file.path(), State.SKIPPED, "it is open for writing");
    } else if (file.isInSnapshot()) {
      return Result.of(
          file.path(), State.SKIPPED, "a snapshot cannot be changed; seal the live file");
    }
    return file.length() < minBytes && new Keyring(cluster.fs(), file).keys().isEmpty()
        ? Result.of(file.path(), State.SKIPPED, TOO_SMALL)
        : sealWhatLacks(cluster, file);
  }

  private Result sealWhatLacks(HdfsCluster cluster, StripedFile file) throws IOException {
    Keyring keyring = new Keyring(cluster.fs(), file);
    List<BlockGroup> unsealed = new ArrayList<>();
    for (BlockGroup group : file.groups()) {
      if (usableSeal(keyring, group).isEmpty()) {
        unsealed.add(group);
      }
    }
    if (unsealed.isEmpty()) {
      keyring.prune();
      return Result.of(file.path(), State.ALREADY_SEALED, "");
    }
    for (BlockGroup group : unsealed) {
      if (cluster.directory(file).inMaintenance(group).size() >= group.m()) {
        return Result.of(
            file.path(), State.SKIPPED, "nodes in maintenance leave no parity to check it with");
      }
    }
    Findings damage = seal(cluster, file, unsealed, SealSpec.of(file.policy(), rsCoverage));
    return !damage.hasDamage()
        ? new Result(file.path(), State.SEALED, "", damage)
        : new Result(
            file.path(),
            State.DAMAGED,
            "a damaged group is not sealed; run scrub --repair first",
            damage);
  }

  /** A seal whose nodes are merely down is not made again. */
  private static Optional<Seal> usableSeal(Keyring keyring, BlockGroup group) throws IOException {
    try {
      return keyring.open(group);
    } catch (BadSealException e) {
      return Optional.empty();
    }
  }

  /**
   * Seals these groups under a fresh key, and returns the damage that kept any of them unsealed.
   */
  Findings seal(HdfsCluster cluster, StripedFile file, List<BlockGroup> groups, SealSpec asked)
      throws IOException {
    Keyring keyring = new Keyring(cluster.fs(), file);
    boolean mergesKeys = keyring.keys().size() >= MAX_KEYS;
    SealSpec spec = mergesKeys ? strongest(asked, keyring, file) : asked;
    long newest = 0;
    for (BlockGroup group : file.groups()) {
      newest = Math.max(newest, keyring.keyOf(group).map(SealKey::createdMillis).orElse(0L));
    }
    SealKey key = SealKey.fresh(file.id(), spec, newest);
    NameNodeDirectory directory = cluster.directory(file);
    Shares shares = new Shares(spec.code());
    Findings damage = new Findings();
    List<BlockGroup> sealed = new ArrayList<>();
    long sealedUpTo = file.length();
    for (BlockGroup group : mergesKeys ? file.groups() : groups) {
      Findings found;
      try {
        found = write(cluster, directory, directory.recent(group), spec, shares, key);
      } catch (IOException | RuntimeException e) {
        sealed.add(group);
        discard(cluster, key, sealed, e);
        throw e;
      }
      damage.addAll(found);
      if (!found.hasDamage()) {
        sealed.add(group);
      } else {
        cluster.fs().delete(cluster.seals().path(key, group), false);
        sealedUpTo = Math.min(sealedUpTo, group.start());
      }
    }
    if (!sealed.isEmpty()) {
      publish(cluster, file, keyring, key.withSealedUpTo(sealedUpTo), sealed);
    }
    return damage;
  }

  private static SealSpec strongest(SealSpec asked, Keyring keyring, StripedFile file)
      throws IOException {
    SealSpec strongest = asked;
    for (BlockGroup group : file.groups()) {
      SealSpec spec = usableSeal(keyring, group).map(Seal::spec).orElse(asked);
      strongest = spec.code().s() > strongest.code().s() ? spec : strongest;
    }
    return strongest;
  }

  private void publish(
      HdfsCluster cluster, StripedFile file, Keyring before, SealKey key, List<BlockGroup> sealed)
      throws IOException {
    before.publish(key);
    Keyring after = new Keyring(cluster.fs(), file);
    after.prune();
    for (BlockGroup group : sealed) {
      if (after.keyOf(group).isEmpty()) {
        throw new IOException(
            "Sealing took longer than the guard's --grace, which dropped a new seal. Run seal again.");
      }
    }
  }

  private Findings write(
      HdfsCluster cluster,
      ReplicaDirectory directory,
      BlockGroup group,
      SealSpec spec,
      Shares shares,
      SealKey key)
      throws IOException {
    Inspection inspection = new Inspection(cluster.access(directory), group, null);
    // HDFS throws the same exception again on closing, which try-with-resources cannot take.
    Seal.Writer writer = cluster.seals().create(key, group);
    try {
      inspection.seal(spec, shares, writer);
      writer.close();
      Interrupts.check();
    } catch (RemoteException e) {
      throw Errors.isNoRoom(e)
          ? new IOException("No DataNode in service has room for a seal. " + e.getMessage(), e)
          : e;
    } finally {
      Interrupts.cleanUp(() -> IOUtils.closeStream(writer));
    }
    return inspection.findings();
  }

  /** Deletes the seals of a key that will never be published. The guard drops any that stay. */
  private void discard(HdfsCluster cluster, SealKey key, List<BlockGroup> groups, Exception cause) {
    try {
      for (BlockGroup group : groups) {
        Interrupts.cleanUp(() -> cluster.fs().delete(cluster.seals().path(key, group), false));
      }
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
  }
}
