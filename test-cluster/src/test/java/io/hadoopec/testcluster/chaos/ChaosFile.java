package io.hadoopec.testcluster.chaos;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * What a file must read as, and the damage done to it since the cluster was last whole. Its
 * tolerance is taken from the manual, not from the code.
 */
final class ChaosFile {
  static final int SECTOR = 4096;
  static final int WHOLE_BLOCK = -1;

  /** SD and STAIR both cover this many more blocks, at one offset. */
  private static final int SEAL_COVERS = 2;

  /** Damage to a block at an offset, or to the {@link #WHOLE_BLOCK}. */
  record Wound(int group, int block, int offset) {}

  final ErasureCodingPolicy policy;
  final byte[] bytes;
  final List<Wound> wounds = new CopyOnWriteArrayList<>();

  /** Whether every path of the file has a sound seal. */
  volatile boolean hasSeal;

  volatile boolean isSealDamaged;

  /** A snapshot cannot be sealed again. */
  volatile boolean wasSealEverDamaged;

  ChaosFile(ErasureCodingPolicy policy, byte[] bytes) {
    this.policy = policy;
    this.bytes = bytes;
  }

  int m() {
    return policy.getNumParityUnits();
  }

  /** Whether it can be read, if each of these many nodes held a block of each group. */
  boolean survives(int lostNodes) {
    return survives(wounds, lostNodes, hasSeal);
  }

  boolean survivesWithoutSeal(int lostNodes) {
    return survives(wounds, lostNodes, false);
  }

  boolean wouldSurvive(Wound next, int lostNodes) {
    List<Wound> all = new ArrayList<>(wounds);
    all.add(next);
    return survives(all, lostNodes, hasSeal);
  }

  /** Whether it can be read even if each bad sector costs its block, as in stock HDFS. */
  boolean survivesByBlocks(int lostNodes) {
    return survives(
        wounds.stream().map(wound -> new Wound(wound.group, wound.block, WHOLE_BLOCK)).toList(),
        lostNodes,
        false);
  }

  private boolean survives(List<Wound> all, int lostNodes, boolean isSealed) {
    return lostNodes <= m()
        && all.stream().collect(groupingBy(Wound::group)).values().stream()
            .allMatch(group -> groupSurvives(group, m() - lostNodes, isSealed));
  }

  private boolean groupSurvives(List<Wound> group, int parity, boolean isSealed) {
    Map<Integer, Set<Integer>> blocksByRow =
        group.stream().collect(groupingBy(this::row, mapping(Wound::block, toSet())));
    Set<Integer> lost = blocksByRow.getOrDefault(WHOLE_BLOCK, Set.of());
    int spare = parity - lost.size();
    List<Long> excess =
        blocksByRow.values().stream()
            .map(blocks -> blocks.stream().filter(block -> !lost.contains(block)).count() - spare)
            .filter(beyond -> beyond > 0)
            .toList();
    boolean sealCovers = isSealed && excess.size() == 1 && excess.get(0) <= SEAL_COVERS;
    return spare >= 0 && (excess.isEmpty() || sealCovers);
  }

  /** The equations of a row layout span its cell. */
  private int row(Wound wound) {
    int bytesInRow = policy.getCodecName().endsWith("-rows") ? policy.getCellSize() : SECTOR;
    return wound.offset == WHOLE_BLOCK ? WHOLE_BLOCK : wound.offset / bytesInRow;
  }

  @Override
  public String toString() {
    return policy.getName() + ", " + bytes.length + " bytes, seal " + hasSeal + ", " + wounds;
  }
}
