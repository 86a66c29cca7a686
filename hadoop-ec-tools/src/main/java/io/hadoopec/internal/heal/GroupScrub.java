package io.hadoopec.internal.heal;

import io.hadoopec.internal.error.Errors;
import io.hadoopec.internal.error.Interrupts;
import io.hadoopec.internal.group.BlockGroup;
import io.hadoopec.internal.group.ReplicaDirectory.Absence;
import io.hadoopec.internal.inspect.FileAccess;
import io.hadoopec.internal.inspect.Finding;
import io.hadoopec.internal.inspect.Finding.Kind;
import io.hadoopec.internal.inspect.Findings;
import io.hadoopec.internal.inspect.Inspection;
import io.hadoopec.internal.replica.Replica;
import io.hadoopec.internal.seal.Seal;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks all of one block group and, if it {@code repairs}, heals it until a check is clean: in
 * place where it can, and else on spare nodes.
 *
 * @param isFull whether every byte is read here, and no fingerprint used
 */
public record GroupScrub(FileAccess access, boolean repairs, boolean isFull) {
  /** Healing can uncover more: blocks that the NameNode had marked bad, but still listed. */
  private static final int MAX_ROUNDS = 3;

  /** Returns whether all the group's blocks are sound in the end, as a last check shows. */
  public boolean run(BlockGroup first, @Nullable Seal seal, Findings findings, Set<String> notes)
      throws IOException {
    BlockGroup group = first;
    for (int round = 0; ; round++) {
      Inspection found = inspect(group, seal, findings);
      if (repairs && new Reinstatement(access).clearsMarks(group, found, findings)) {
        group = access.directory().locate(group);
        found = inspect(group, seal, findings);
      }
      if (found.badBlocks().isEmpty()) {
        found.blameUncounted(group);
      }
      findings.addAll(found.findings());
      if (!found.isRecoverable() || found.badBlocks().isEmpty()) {
        if (round > 0 && isBunchedUp(first, group)) {
          notes.add(
              "it would not survive the loss of one rack now, because no better node was free");
        }
        findings.noteMargin(found.margin());
        return found.isRecoverable();
      } else if (!repairs || round == MAX_ROUNDS) {
        findings.noteMargin(found.margin());
        return false;
      }
      Findings failures = new Healer(access, found).heal(seal);
      findings.addAll(failures);
      if (failures.hasDamage()) {
        findings.noteMargin(found.margin());
        return false;
      }
      group = access.directory().locate(group);
    }
  }

  /** Whether healing has left more than m blocks in a rack, where none had that many. */
  private boolean isBunchedUp(BlockGroup before, BlockGroup after) throws IOException {
    if (!Racks.areKnown(List.of(before, after))) {
      return false;
    }
    Map<Integer, Absence> away = access.directory().inMaintenance(after);
    return Racks.mostInOne(before, away) <= after.m() && Racks.mostInOne(after, away) > after.m();
  }

  /** Looks for unlisted replicas only if it must, since that means asking every DataNode. */
  private Inspection inspect(BlockGroup group, @Nullable Seal seal, Findings findings)
      throws IOException {
    Inspection found = inspectAndPatch(group, seal, findings);
    if (group.unlisted().isEmpty() || (found.isRecoverable() && !repairs)) {
      return found;
    }
    DataNodeProbe nodes = new DataNodeProbe(access.directory(), access.io());
    List<Replica> more;
    try {
      more =
          found.isRecoverable()
              ? nodes.hiddenWhereSparesAreFew(group)
              : nodes.hiddenOrRetired(group);
    } catch (IOException e) {
      Interrupts.check(e);
      if (repairs) {
        throw e;
      }
      String cause =
          "a block may be hidden on a running node. Looking for it needs the superuser's login, and failed: "
              + Errors.message(e);
      found.findings().add(Finding.ofGroup(Kind.MISSING_BLOCK, group, cause));
      return found;
    }
    return more.isEmpty() ? found : inspectAndPatch(group.plus(more), seal, findings);
  }

  /** Returns what is left, and adds to the findings what may not be. */
  private Inspection inspectAndPatch(BlockGroup group, @Nullable Seal seal, Findings findings)
      throws IOException {
    Inspection found =
        new Inspection(access, group, seal).screen(!isFull).patch(repairs).run(window -> true);
    if (!found.hasPatched()) {
      return found;
    }
    findings.addAll(found.findings(), kind -> kind != Kind.LOST && kind != Kind.MISSING_BLOCK);
    return found.again();
  }
}
