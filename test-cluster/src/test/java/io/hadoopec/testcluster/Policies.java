package io.hadoopec.testcluster;

import io.hadoopec.internal.array.GenRdpRowsCodec;
import io.hadoopec.internal.array.Liber8tionCodec;
import io.hadoopec.internal.array.Liber8tionRowsCodec;
import io.hadoopec.internal.array.RotatedRsCodec;
import io.hadoopec.internal.array.RotatedRsRowsCodec;
import io.hadoopec.internal.coder.Codecs;
import io.hadoopec.internal.sd.SdCodec;
import io.hadoopec.internal.stair.StairCodec;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.junit.jupiter.api.Named;

/** The shipped policies. */
final class Policies {
  static final ErasureCodingPolicy SD = new SdCodec().policies().get(0);
  static final ErasureCodingPolicy STAIR = new StairCodec().policies().get(0);
  static final ErasureCodingPolicy ROTATED_RS = new RotatedRsCodec().policies().get(0);
  static final ErasureCodingPolicy LIBER8TION = new Liber8tionCodec().policies().get(0);

  static final ErasureCodingPolicy ROTATED_RS_ROWS = new RotatedRsRowsCodec().policies().get(0);
  static final ErasureCodingPolicy LIBER8TION_ROWS = new Liber8tionRowsCodec().policies().get(0);
  static final ErasureCodingPolicy GEN_RDP_ROWS = new GenRdpRowsCodec().policies().get(0);

  static final ErasureCodingPolicy RS_6_3 = SystemErasureCodingPolicies.getByName("RS-6-3-1024k");
  static final ErasureCodingPolicy RS_3_2 = SystemErasureCodingPolicies.getByName("RS-3-2-1024k");
  static final ErasureCodingPolicy XOR = SystemErasureCodingPolicies.getByName("XOR-2-1-1024k");

  private Policies() {}

  /** Each ready-made policy, RS and XOR, with cells of this size. */
  static List<ErasureCodingPolicy> all(int cell) {
    return Stream.of(bytewise().stream(), rows().map(Named::getPayload), Stream.of(RS_6_3, XOR))
        .flatMap(policies -> policies)
        .map(policy -> withCell(policy, cell))
        .toList();
  }

  static ErasureCodingPolicy withCell(ErasureCodingPolicy policy, int cell) {
    return Codecs.get(policy.getCodecName())
        .policy(policy.getNumDataUnits(), policy.getNumParityUnits(), cell);
  }

  static Stream<Named<ErasureCodingPolicy>> rows() {
    return Stream.of(ROTATED_RS_ROWS, LIBER8TION_ROWS, GEN_RDP_ROWS)
        .map(policy -> Named.of(policy.getName(), policy));
  }

  /** Those that need the jar alone. */
  static List<ErasureCodingPolicy> bytewise() {
    return List.of(SD, STAIR, ROTATED_RS, LIBER8TION);
  }
}
