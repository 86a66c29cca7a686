package io.hadoopec.internal.care;

import io.hadoopec.internal.care.Finding.Kind;
import io.hadoopec.internal.care.Result.State;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.StripedFile;
import io.hadoopec.internal.hadoop.Replica;
import io.hadoopec.internal.seal.Keyring;
import io.hadoopec.internal.seal.Seal;
import io.hadoopec.internal.seal.SealSpec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads all of a file, parity and seals too, and if asked heals what it finds. */
public final class Scrubber {
  /** Healing can uncover more: blocks that the NameNode had marked bad, but still listed. */
  private static final int MAX_ROUNDS = 3;

  private final Site site;
  private final boolean repairs;

  public Scrubber(Site site, boolean repairs) {
    this.site = site;
    this.repairs = repairs;
  }

  public Result scrub(StripedFile file) throws IOException {
    return scrub(file, group -> true);
  }

  /** Scrubs only some of the file's groups. */
  public Result scrub(StripedFile file, Predicate<BlockGroup> chosen) throws IOException {
    if (Codecs.find(file.policy().getCodecName()).isEmpty()) {
      return Result.of(file.path(), State.SKIPPED, "hadoop-ec does not know its codec");
    } else if (file.isOpen()) {
      return Result.of(file.path(), State.SKIPPED, "it is open for writing");
    }
    return scrubGroups(file, file.groups().stream().filter(chosen).toList());
  }

  private Result scrubGroups(StripedFile file, List<BlockGroup> groups) throws IOException {
    Keyring keyring = new Keyring(site.fs(), file);
    Findings findings = new Findings();
    List<BlockGroup> toReseal = new ArrayList<>();
    SealSpec spec = null;
    boolean remains = false;
    Set<String> notes = new LinkedHashSet<>();
    Locator locator = new Locator(site, file);
    for (BlockGroup group : groups) {
      Findings ofGroup = new Findings();
      Seal seal = openSeal(keyring, group, ofGroup);
      spec = seal == null ? spec : seal.spec();
      boolean isSound = scrubBlocks(file, locator.locate(group), seal, ofGroup, notes);
      if (ofGroup.has(Kind.BAD_SEAL) && isSound && repairs && !file.isInSnapshot()) {
        toReseal.add(group);
      } else {
        remains |= !isSound || ofGroup.has(Kind.BAD_SEAL);
      }
      findings.addAll(ofGroup);
    }
    if (!toReseal.isEmpty()) {
      // The options in a key count only if a seal opens with it.
      SealSpec options = spec != null ? spec : SealSpec.of(file.policy(), null);
      remains |= !reseal(file, toReseal, options, findings);
      notes.add("new seals have " + options);
    }
    State state = !findings.hasDamage() ? State.HEALTHY : remains ? State.DAMAGED : State.HEALED;
    return new Result(file.path(), state, String.join("; ", notes), findings);
  }

  private @Nullable Seal openSeal(Keyring keyring, BlockGroup group, Findings findings)
      throws IOException {
    Seal seal;
    try {
      seal = keyring.open(group).orElse(null);
    } catch (IOException e) {
      Interrupts.check(e);
      findings.add(Inspection.badSeal(group, e.getMessage()));
      return null;
    }
    if (seal != null) {
      SealCheck.problem(site, seal, group)
          .ifPresent(problem -> findings.add(Inspection.badSeal(group, problem)));
    }
    return seal;
  }

  /** Returns whether all the group's blocks are sound in the end, as a last full read shows. */
  private boolean scrubBlocks(
      StripedFile file, BlockGroup first, @Nullable Seal seal, Findings findings, Set<String> notes)
      throws IOException {
    BlockGroup group = first;
    for (int round = 0; ; round++) {
      Inspection found = inspect(file, group, seal);
      if (group.isCorrupt() && found.badBlocks().isEmpty()) {
        found.blameAll();
      }
      findings.addAll(found.findings());
      if (!found.isRecoverable() || found.badBlocks().isEmpty()) {
        if (round > 0 && Racks.areKnown(file) && isBunchedUp(file, first, group)) {
          notes.add(
              "it would not survive the loss of one rack now, because no better node was free");
        }
        return found.isRecoverable();
      } else if (!repairs || round == MAX_ROUNDS) {
        return false;
      }
      Findings failures = new Healer(site, file, found).heal(seal);
      findings.addAll(failures);
      if (failures.hasDamage()) {
        return false;
      }
      group = file.relocate(site.client(), group);
    }
  }

  /** Whether healing has left more than m blocks in a rack, where none had that many. */
  private boolean isBunchedUp(StripedFile file, BlockGroup before, BlockGroup after)
      throws IOException {
    Map<Integer, Maintenance.Absence> away = site.maintenance().of(file, after);
    return Racks.mostInOne(before, away) <= after.m() && Racks.mostInOne(after, away) > after.m();
  }

  /** Looks for hidden replicas only if it must, since that means asking every DataNode. */
  private Inspection inspect(StripedFile file, BlockGroup group, @Nullable Seal seal)
      throws IOException {
    Inspection found = new Inspection(site, file, group, seal).run(window -> true);
    if (found.isRecoverable() || group.unlisted().isEmpty()) {
      return found;
    }
    List<Replica> hidden;
    try {
      hidden = new Nodes(site, group).hiddenReplicas(group);
    } catch (IOException e) {
      Interrupts.check(e);
      if (repairs) {
        throw e;
      }
      String cause =
          "a block may be hidden on a running node. Looking for it needs the superuser's login, and failed: "
              + Errors.message(e);
      found
          .findings()
          .add(
              new Finding(
                  Kind.MISSING_BLOCK,
                  group.number(),
                  null,
                  null,
                  group.start(),
                  group.end(),
                  cause));
      return found;
    }
    return hidden.isEmpty()
        ? found
        : new Inspection(site, file, group.plus(hidden), seal).run(window -> true);
  }

  private boolean reseal(
      StripedFile file, List<BlockGroup> groups, SealSpec spec, Findings findings)
      throws IOException {
    StripedFile now = file.reload(site.client());
    Findings damage =
        new Sealer(site, null)
            .seal(now, groups.stream().flatMap(group -> now.find(group).stream()).toList(), spec);
    findings.addAll(damage);
    return !damage.hasDamage();
  }
}
