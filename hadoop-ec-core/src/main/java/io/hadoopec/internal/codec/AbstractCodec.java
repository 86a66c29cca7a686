package io.hadoopec.internal.codec;

import io.hadoopec.Codec;
import io.hadoopec.internal.coding.Coding;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.sector.SealCode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.slf4j.LoggerFactory;

/**
 * What every codec has: a name, a range of shapes, a {@link Coding} for each, and policies. One
 * that has seals implements {@link SealCode} too.
 *
 * <p>Hadoop constructs every codec in every JVM that uses erasure coding, and one failure breaks
 * them all. So constructing one does no work, and needs neither the kernel nor an HDFS class.
 */
public abstract class AbstractCodec implements Codec {
  /** The k and m of a ready-made policy. */
  public record ReadyMade(int k, int m) {}

  private static final int READY_MADE_CELL_SIZE = 1 << 20;
  private static final byte UNASSIGNED_POLICY_ID = -1;

  private final String name;
  private final ShapeRange shapes;
  private final List<ReadyMade> readyMade;

  /** One instance for each shape, so that all its coders share programs. */
  private final Map<Integer, Coding> codings = new ConcurrentHashMap<>();

  protected AbstractCodec(String name, ShapeRange shapes, ReadyMade... readyMade) {
    this.name = name;
    this.shapes = shapes;
    this.readyMade = List.of(readyMade);
  }

  /** Builds the coding for a shape within the range. */
  protected abstract Coding define(int k, int m);

  public final ShapeRange shapes() {
    return shapes;
  }

  /** Throws {@link IllegalArgumentException} with the range, for a shape outside it. */
  public final Coding coding(int k, int m) {
    shapes.check(name, k, m);
    return codings.computeIfAbsent(k * ShapeRange.MAX_BLOCKS + m, unused -> define(k, m));
  }

  @Override
  public final List<ErasureCodingPolicy> policies() {
    return Stream.concat(
            SystemErasureCodingPolicies.getPolicies().stream()
                .filter(policy -> policy.getCodecName().equals(name)),
            readyMade.stream().map(shape -> policy(shape.k(), shape.m(), READY_MADE_CELL_SIZE)))
        .toList();
  }

  @Override
  public final String getCodecName() {
    return name;
  }

  @Override
  public final String getCoderName() {
    return name + "_hadoopec";
  }

  @Override
  public final RawErasureEncoder createEncoder(ErasureCoderOptions options) {
    return new Encoder(options, usable(options));
  }

  @Override
  public final RawErasureDecoder createDecoder(ErasureCoderOptions options) {
    return new Decoder(options, usable(options), name);
  }

  /** The coding, once the shape and the kernel have passed their checks. */
  private Coding usable(ErasureCoderOptions options) {
    try {
      Kernels.get();
      return coding(options.getNumDataUnits(), options.getNumParityUnits());
    } catch (RuntimeException | LinkageError e) {
      // Hadoop logs this at DEBUG only, and then throws an exception without the cause.
      LoggerFactory.getLogger(AbstractCodec.class)
          .error("Cannot create the coder {}: {}", getCoderName(), e.toString());
      throw e;
    }
  }

  @Override
  public final ErasureCodingPolicy policy(int k, int m, int cellSize) {
    shapes.check(name, k, m);
    // Hadoop's own naming uses the default locale, and in Turkish makes another letter of the i.
    String policyName =
        name.toUpperCase(Locale.ROOT) + "-" + k + "-" + m + "-" + cellSize / 1024 + "k";
    Map<String, String> options = this instanceof SealCode seal ? seal.options(k, m) : Map.of();
    ECSchema schema = new ECSchema(name, k, m, new TreeMap<>(options));
    return new ErasureCodingPolicy(policyName, schema, cellSize, UNASSIGNED_POLICY_ID);
  }
}
