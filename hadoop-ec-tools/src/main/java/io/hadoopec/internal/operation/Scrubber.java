package io.hadoopec.internal.operation;

import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.heal.GroupScrub;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Finding.Kind;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.operation.Result.State;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.Seal;
import io.hadoopec.internal.seal.SealKey;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks all of a file, parity and seals too, and if asked heals what it finds.
 *
 * @param isFull whether every byte is read here, and no fingerprint used
 */
public record Scrubber(boolean repairs, boolean isFull) implements FileOperation {
  public Scrubber(boolean repairs) {
    this(repairs, false);
  }

  @Override
  public boolean writes() {
    return repairs;
  }

  @Override
  public Result apply(HdfsCluster cluster, StripedFile file) throws IOException {
    return apply(cluster, file, group -> true);
  }

  /** Scrubs only some of the file's groups. */
  public Result apply(HdfsCluster cluster, StripedFile file, Predicate<BlockGroup> chosen)
      throws IOException {
    if (Codecs.find(file.policy().getCodecName()).isEmpty()) {
      return Result.of(file.path(), State.SKIPPED, "hadoop-ec does not know its codec");
    } else if (file.isOpen()) {
      return Result.of(file.path(), State.SKIPPED, "it is open for writing");
    }
    return scrubGroups(cluster, file, file.groups().stream().filter(chosen).toList());
  }

  private Result scrubGroups(HdfsCluster cluster, StripedFile file, List<BlockGroup> groups)
      throws IOException {
    Keyring keyring = new Keyring(cluster.fs(), file);
    Findings findings = new Findings();
    List<BlockGroup> toReseal = new ArrayList<>();
    List<BlockGroup> sound = new ArrayList<>();
    SealSpec spec = null;
    boolean remains = false;
    Set<String> notes = new LinkedHashSet<>();
    NameNodeDirectory directory = cluster.directory(file);
    for (BlockGroup group : groups) {
      FileAccess access = cluster.access(directory);
      Findings ofGroup = new Findings();
      Seal seal = openSeal(cluster, access, keyring, group, ofGroup);
      spec = seal == null ? spec : seal.spec();
      boolean isSound =
          new GroupScrub(access, repairs, isFull)
              .run(directory.recent(group), seal, ofGroup, notes);
      if (ofGroup.has(Kind.BAD_SEAL) && isSound && mayReseal(file)) {
        toReseal.add(group);
      } else {
        remains |= !isSound || ofGroup.has(Kind.BAD_SEAL);
      }
      if (isSound) {
        sound.add(group);
      }
      findings.addAll(ofGroup);
    }
    if (!toReseal.isEmpty()) {
      // The options in a key count only if a seal opens with it.
      SealSpec options = spec != null ? spec : SealSpec.of(file.policy(), null);
      remains |= !reseal(cluster, file, underSameKeys(keyring, toReseal, sound), options, findings);
      notes.add("new seals have " + options);
    }
    State state = !findings.hasDamage() ? State.HEALTHY : remains ? State.DAMAGED : State.HEALED;
    return new Result(file.path(), state, String.join("; ", notes), findings);
  }

  private boolean mayReseal(StripedFile file) {
    return repairs && !file.isInSnapshot();
  }

  private @Nullable Seal openSeal(
      HdfsCluster cluster, FileAccess access, Keyring keyring, BlockGroup group, Findings findings)
      throws IOException {
    Seal seal;
    try {
      seal = keyring.open(group).orElse(null);
    } catch (IOException e) {
      Interrupts.check(e);
      findings.add(Finding.ofGroup(Kind.BAD_SEAL, group, e.getMessage()));
      return null;
    }
    if (seal != null) {
      SealCheck.problem(cluster, access, seal, group, isFull)
          .ifPresent(problem -> findings.add(Finding.ofGroup(Kind.BAD_SEAL, group, problem)));
    }
    return seal;
  }

  /** A damaged seal is dropped only with its key, so no other group may go on needing that. */
  private static List<BlockGroup> underSameKeys(
      Keyring keyring, List<BlockGroup> damaged, List<BlockGroup> sound) throws IOException {
    Set<String> keys = new HashSet<>();
    for (BlockGroup group : damaged) {
      keyring.keyOf(group).map(SealKey::id).ifPresent(keys::add);
    }
    List<BlockGroup> groups = new ArrayList<>();
    for (BlockGroup group : sound) {
      if (damaged.contains(group)
          || keyring.keyOf(group).map(SealKey::id).filter(keys::contains).isPresent()) {
        groups.add(group);
      }
    }
    return groups;
  }

  private boolean reseal(
      HdfsCluster cluster,
      StripedFile file,
      List<BlockGroup> groups,
      SealSpec spec,
      Findings findings)
      throws IOException {
    StripedFile now = file.reload(cluster.client());
    Findings damage =
        new Sealer(null)
            .seal(
                cluster,
                now,
                groups.stream().flatMap(group -> now.find(group).stream()).toList(),
                spec);
    findings.addAll(damage);
    return !damage.hasDamage();
  }
}
