package io.hadoopec.internal.seal;

import static io.hadoopec.internal.coding.CellLayout.UNIT;
import static java.util.stream.Collectors.joining;

import io.hadoopec.SectorCode;
import io.hadoopec.internal.codec.Codecs;
import io.hadoopec.internal.sector.SealCode;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.jspecify.annotations.Nullable;

/**
 * The code of a seal, and how it lies on a block group.
 *
 * <p>Each block is cut into bands of r rows, and a row is {@link #DEPTH} sectors wide. The code
 * runs down the columns, so neighbouring sectors belong to different sector-stripes, and a burst
 * becomes single faults.
 */
public final class SealSpec {
  private static final int DEPTH = 16;
  private static final String SECTOR_SIZE = "sectorSize";

  /** A band of every block is in memory at once. */
  private static final int MAX_BAND_BYTES = 16 << 20;

  private final SortedMap<String, String> options;
  private final SectorCode code;
  private final int rowBytes;

  private SealSpec(ErasureCodingPolicy policy, Map<String, String> given) {
    int k = policy.getNumDataUnits();
    int m = policy.getNumParityUnits();
    SealCode family =
        Codecs.sealCode(family(policy))
            .orElseThrow(
                () ->
                    new IllegalArgumentException("The codec " + family(policy) + " has no seals"));
    options = new TreeMap<>(family.options(k, m));
    given.forEach(
        (name, value) -> {
          if (options.replace(name, withoutPadding(value)) == null) {
            throw new IllegalArgumentException(
                "The seal option %s is unknown. %s has %s"
                    .formatted(name, family(policy), options.keySet()));
          }
        });
    code = family.sealCode(k, m, options);
    String sectorSize = options.getOrDefault(SECTOR_SIZE, "");
    int limit = MAX_BAND_BYTES / DEPTH / code.r();
    int bytes = sectorSize.matches("[0-9]{1,8}") ? Integer.parseInt(sectorSize) : 0;
    if (bytes == 0 || bytes % UNIT != 0 || bytes > limit) {
      throw new IllegalArgumentException(
          "%s is %s, but must be a multiple of %s, and with r = %s at most %s"
              .formatted(SECTOR_SIZE, sectorSize, UNIT, code.r(), limit));
    }
    rowBytes = DEPTH * bytes;
  }

  /** A space between two digits stays, to be refused: {@code 1 2} is not 12. */
  private static String withoutPadding(String list) {
    return Stream.of(list.split(",", -1)).map(String::trim).collect(joining(","));
  }

  /** STAIR's row code is Hadoop's Reed-Solomon, so STAIR seals {@code rs} files as they are. */
  private static String family(ErasureCodingPolicy policy) {
    return policy.getCodecName().equals("rs") ? "stair" : policy.getCodecName();
  }

  public static boolean canSeal(ErasureCodingPolicy policy) {
    return Codecs.sealCode(family(policy)).isPresent();
  }

  /**
   * What the policy's options say.
   *
   * @param rsCoverage STAIR's e for an {@code rs} file, or null for the default
   * @throws IllegalArgumentException naming an option that is unknown or out of range
   */
  public static SealSpec of(ErasureCodingPolicy policy, @Nullable String rsCoverage) {
    if (policy.getCodecName().equals("rs")) {
      return new SealSpec(policy, rsCoverage == null ? Map.of() : Map.of("e", rsCoverage));
    }
    return new SealSpec(policy, optionsOf(policy));
  }

  /** Without the blank {@code <options>} that Hadoop's template gives every schema. */
  public static Map<String, String> optionsOf(ErasureCodingPolicy policy) {
    Map<String, String> options = new TreeMap<>(policy.getSchema().getExtraOptions());
    options.remove("options", "");
    return options;
  }

  /** Reads what {@link #toString} wrote, or throws {@link IllegalArgumentException}. */
  public static SealSpec parse(ErasureCodingPolicy policy, String text) {
    Map<String, String> options = new TreeMap<>();
    for (String pair : text.split(" ", -1)) {
      String[] parts = pair.split("=", -1);
      if (parts.length != 2) {
        throw new IllegalArgumentException("The seal's options are malformed");
      }
      options.put(parts[0], parts[1]);
    }
    SealSpec spec = new SealSpec(policy, options);
    // A default is no part of the format, so it must not stand in for a stored option.
    if (!spec.toString().equals(text)) {
      throw new IllegalArgumentException(
          "The seal's options must be " + spec.options.keySet() + ", once each and in that order");
    }
    return spec;
  }

  public SectorCode code() {
    return code;
  }

  /** The bytes of each block that one record of the seal covers. */
  public int bandBytes() {
    return code.r() * rowBytes;
  }

  /** A last band that is shorter than one row is that much narrower. */
  public int rowBytes(long bandStart, long span) {
    return (int) Math.min(rowBytes, (span - bandStart + UNIT - 1) / UNIT * UNIT);
  }

  /** Every option, as {@code name=value}, sorted and separated by spaces. */
  @Override
  public String toString() {
    return options.entrySet().stream()
        .map(option -> option.getKey() + "=" + option.getValue())
        .collect(joining(" "));
  }
}
