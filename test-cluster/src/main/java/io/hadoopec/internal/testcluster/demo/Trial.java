package io.hadoopec.internal.testcluster.demo;

import io.hadoopec.internal.seal.SealSpec;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;

/** One row of the demo: a file under a policy loses m DataNodes, and perhaps sectors as well. */
record Trial(ErasureCodingPolicy policy, boolean isSealed, Rot rot) {

  /** What happens to the blocks that are left, all at one offset. */
  enum Rot {
    NONE("", 0, 0),
    SECTORS(" + 2 sectors", 2, 1),
    BURST(" + 64 KiB", 1, 64 << 10);

    final String label;
    final int blocks;
    final int bytes;

    Rot(String label, int blocks, int bytes) {
      this.label = label;
      this.blocks = blocks;
      this.bytes = bytes;
    }
  }

  /** Each policy unsealed, then the seals, and last Hadoop's own RS without one. */
  static List<Trial> of(List<ErasureCodingPolicy> policies) {
    ErasureCodingPolicy rs =
        SystemErasureCodingPolicies.getByID(SystemErasureCodingPolicies.RS_6_3_POLICY_ID);
    List<Trial> trials = new ArrayList<>();
    policies.forEach(policy -> trials.add(new Trial(policy, false, Rot.NONE)));
    policies.stream()
        .filter(SealSpec::canSeal)
        .forEach(policy -> trials.add(new Trial(policy, true, Rot.SECTORS)));
    trials.add(new Trial(rs, true, Rot.SECTORS));
    trials.add(new Trial(rs, true, Rot.BURST));
    trials.add(new Trial(rs, false, Rot.SECTORS));
    return trials;
  }

  /** The group, and a spare for each block that is lost or damaged. */
  int dataNodes() {
    return policy.getNumDataUnits() + 2 * policy.getNumParityUnits() + rot.blocks;
  }

  String name() {
    return policy.getName() + (isSealed ? ", sealed" : "");
  }

  String damage() {
    return policy.getNumParityUnits() + " nodes" + rot.label;
  }
}
