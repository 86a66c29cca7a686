package io.hadoopec.internal.convert;

import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** What a survey has found in one directory, or in all. */
public final class Tally {
  /** Some of the files, their length, and the disk that they take now. */
  public record Share(long files, long bytes, long rawBytes) {
    static final Share NONE = new Share(0, 0, 0);

    Share plus(Share other) {
      return new Share(files + other.files, bytes + other.bytes, rawBytes + other.rawBytes);
    }
  }

  /** The time since a file was last written. The names are part of the JSON output. */
  public enum Age {
    UNDER_7D(7),
    UNDER_30D(30),
    UNDER_365D(365),
    OLDER(Integer.MAX_VALUE);

    private final long millis;

    Age(int days) {
      millis = Duration.ofDays(days).toMillis();
    }

    static Age of(long millis) {
      return Stream.of(values()).filter(age -> millis < age.millis).findFirst().orElse(OLDER);
    }
  }

  private final Map<String, Share> byPolicy = new TreeMap<>();
  private final Map<Age, Share> byAge = new EnumMap<>(Age.class);
  private final Map<Skip, Share> skipped = new EnumMap<>(Skip.class);
  private Share all = Share.NONE;
  private Share converted = Share.NONE;
  private Share small = Share.NONE;
  private long smallRawBytesIfStriped;
  private Footprint now = Footprint.NONE;
  private Footprint after = Footprint.NONE;

  void add(HdfsFileStatus file, Optional<Skip> skip, Target target, long time) {
    Footprint has = Footprint.of(file);
    Footprint gets = target.footprint(file);
    Share share = new Share(1, file.getLen(), has.rawBytes());
    all = all.plus(share);
    byPolicy.merge(Target.nameOf(file), share, Share::plus);
    byAge.merge(Age.of(time - file.getModificationTime()), share, Share::plus);
    now = now.plus(has);
    after = after.plus(skip.isPresent() ? has : gets);
    if (skip.isEmpty()) {
      converted = converted.plus(share);
    } else if (skip.get() != Skip.ALREADY) {
      skipped.merge(skip.get(), share, Share::plus);
    }
    if (target.isSmall(file) && gets.rawBytes() > has.rawBytes() && !target.isThatOf(file)) {
      small = small.plus(share);
      smallRawBytesIfStriped += gets.rawBytes();
    }
  }

  public Share all() {
    return all;
  }

  public Map<String, Share> byPolicy() {
    return byPolicy;
  }

  public Map<Age, Share> byAge() {
    return byAge;
  }

  /** The files that a conversion would take. */
  public Share converted() {
    return converted;
  }

  public Map<Skip, Share> skipped() {
    return skipped;
  }

  /** The files that are shorter than a stripe, and take more space under the policy than now. */
  public Share small() {
    return small;
  }

  public long smallRawBytesIfStriped() {
    return smallRawBytesIfStriped;
  }

  public Footprint now() {
    return now;
  }

  public Footprint after() {
    return after;
  }
}
