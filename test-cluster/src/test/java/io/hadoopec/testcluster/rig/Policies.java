package io.hadoopec.testcluster.rig;

import io.hadoopec.internal.codec.Codecs;
import java.io.File;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.junit.jupiter.api.Named;

/** The shipped policies. */
public final class Policies {
  private static final List<ErasureCodingPolicy> SHIPPED =
      new ECPolicyLoader().loadPolicy(new File("../conf/ec-policies.xml").getAbsolutePath());

  public static final ErasureCodingPolicy SD = first("sd");
  public static final ErasureCodingPolicy STAIR = first("stair");
  public static final ErasureCodingPolicy ROTATED_RS = first("rotated-rs");
  public static final ErasureCodingPolicy LIBER8TION = first("liber8tion");
  public static final ErasureCodingPolicy ROTATED_RS_ROWS = first("rotated-rs-rows");
  public static final ErasureCodingPolicy LIBER8TION_ROWS = first("liber8tion-rows");
  public static final ErasureCodingPolicy GEN_RDP_ROWS = first("gen-rdp-rows");
  public static final ErasureCodingPolicy RS_6_3 =
      SystemErasureCodingPolicies.getByName("RS-6-3-1024k");
  public static final ErasureCodingPolicy RS_3_2 =
      SystemErasureCodingPolicies.getByName("RS-3-2-1024k");
  public static final ErasureCodingPolicy XOR =
      SystemErasureCodingPolicies.getByName("XOR-2-1-1024k");

  private Policies() {}

  private static ErasureCodingPolicy first(String codec) {
    return Codecs.get(codec).policies().get(0);
  }

  private static Stream<ErasureCodingPolicy> firstOfEachCodec(boolean hasRows) {
    return SHIPPED.stream()
        .map(ErasureCodingPolicy::getCodecName)
        .distinct()
        .filter(codec -> codec.endsWith("-rows") == hasRows)
        .map(Policies::first);
  }

  /** Whether the first parity block is the XOR of the data, as far as a sample shows. */
  public static boolean hasXorParity(ErasureCodingPolicy policy) throws IOException {
    int k = policy.getNumDataUnits();
    byte[][] data = new byte[k][20_001];
    byte[][] parity = new byte[policy.getNumParityUnits()][20_001];
    Stream.of(data).forEach(new Random(1)::nextBytes);
    Codecs.get(policy.getCodecName())
        .createEncoder(new ErasureCoderOptions(k, parity.length))
        .encode(data, parity);
    BitSet sum = BitSet.valueOf(parity[0]);
    Stream.of(data).map(BitSet::valueOf).forEach(sum::xor);
    return sum.isEmpty();
  }

  /** Each codec's first ready-made policy, RS and XOR, with cells of this size. */
  public static List<ErasureCodingPolicy> all(int cell) {
    return Stream.of(bytewise().stream(), rows().map(Named::getPayload), Stream.of(RS_6_3, XOR))
        .flatMap(policies -> policies)
        .map(policy -> withCell(policy, cell))
        .toList();
  }

  public static ErasureCodingPolicy withCell(ErasureCodingPolicy policy, int cell) {
    return Codecs.get(policy.getCodecName())
        .policy(policy.getNumDataUnits(), policy.getNumParityUnits(), cell);
  }

  public static Stream<Named<ErasureCodingPolicy>> rows() {
    return firstOfEachCodec(true).map(policy -> Named.of(policy.getName(), policy));
  }

  /** Those that need the jar alone. */
  public static List<ErasureCodingPolicy> bytewise() {
    return firstOfEachCodec(false).toList();
  }
}
