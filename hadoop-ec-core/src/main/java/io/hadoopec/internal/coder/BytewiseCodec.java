package io.hadoopec.internal.coder;

import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/**
 * A codec whose code is bytewise and MDS, which is all that stock HDFS can use safely: it hands a
 * decoder any range of any k blocks, and does not say where the range lies.
 */
public abstract class BytewiseCodec extends AbstractCodec {
  protected BytewiseCodec(String name, ShapeRange shapes) {
    super(name, shapes);
  }

  @Override
  public final RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    return new Encoder(options, usableCode(options));
  }

  @Override
  public final RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    return new Decoder(options, usableCode(options), (sources, wanted) -> {});
  }

  @Override
  public final Optional<StripeCoder> rowwise(int k, int m) {
    return Optional.empty();
  }

  /** Those that are built into Hadoop for this codec. */
  protected final List<ErasureCodingPolicy> hadoopsPolicies() {
    return SystemErasureCodingPolicies.getPolicies().stream()
        .filter(policy -> policy.getCodecName().equals(getCodecName()))
        .toList();
  }
}
