package io.hadoopec.internal.codec;

import io.hadoopec.internal.coding.CellLayout;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.entry.RegisteredCodec;
import io.hadoopec.internal.sector.SealCode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.CodecRegistry;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;

/** Finds our codecs in Hadoop's registry, for modules that know no code by name. */
public final class Codecs {
  /** A degraded read asks many times. */
  private static final Map<String, AbstractCodec> FOUND = new ConcurrentHashMap<>();

  private Codecs() {}

  public static Optional<AbstractCodec> find(String name) {
    return Optional.ofNullable(FOUND.get(name)).or(() -> lookUp(name));
  }

  private static Optional<AbstractCodec> lookUp(String name) {
    List<RawErasureCoderFactory> coders = CodecRegistry.getInstance().getCoders(name);
    return coders == null
        ? Optional.empty()
        : coders.stream()
            .map(RegisteredCodec::behind)
            .filter(AbstractCodec.class::isInstance)
            .map(AbstractCodec.class::cast)
            .findFirst()
            .map(codec -> FOUND.computeIfAbsent(name, unused -> codec));
  }

  /** Like {@link #find}, for a codec that has to be there. */
  public static AbstractCodec get(String name) {
    return find(name)
        .orElseThrow(() -> new IllegalArgumentException("hadoop-ec has no codec " + name));
  }

  public static Coding coding(ErasureCodingPolicy policy) {
    return get(policy.getCodecName()).coding(policy.getNumDataUnits(), policy.getNumParityUnits());
  }

  /** Whether it has a {@link #coding}. */
  public static boolean accepts(ErasureCodingPolicy policy) {
    return find(policy.getCodecName())
        .filter(
            codec -> codec.shapes().allows(policy.getNumDataUnits(), policy.getNumParityUnits()))
        .isPresent();
  }

  /** A policy that none of our codecs accepts has no rows. */
  public static CellLayout layout(ErasureCodingPolicy policy) {
    return accepts(policy) ? coding(policy).layout() : new CellLayout(0);
  }

  /** Empty if the codec has no seals. */
  public static Optional<SealCode> sealCode(String name) {
    return find(name).filter(SealCode.class::isInstance).map(SealCode.class::cast);
  }
}
