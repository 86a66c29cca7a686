package io.hadoopec.testjobs;

import io.hadoopec.Codec;
import io.hadoopec.internal.array.Liber8tionCodec;
import io.hadoopec.internal.array.RotatedRsCodec;
import io.hadoopec.internal.rs.RsCodec;
import io.hadoopec.internal.sd.SdCodec;
import io.hadoopec.internal.stair.StairCodec;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * The ways to store a file. All are 6+2 with small cells, so that on eight nodes the loss of any
 * two takes m blocks from every file of half a MiB.
 */
enum Kind {
  REPLICATED(null, false),
  RS(new RsCodec(), true),
  SD(new SdCodec(), true),
  STAIR(new StairCodec(), true),
  ROTATED_RS(new RotatedRsCodec(), false),
  LIBER8TION(new Liber8tionCodec(), false),
  ROTATED_RS_ROWS(Codec.named("rotated-rs-rows"), false),
  LIBER8TION_ROWS(Codec.named("liber8tion-rows"), false);

  static final int K = 6;
  static final int M = 2;

  final boolean hasSeals;
  private final Codec codec;

  Kind(Codec codec, boolean hasSeals) {
    this.codec = codec;
    this.hasSeals = hasSeals;
  }

  static List<Kind> striped() {
    return Stream.of(values()).filter(kind -> kind != REPLICATED).toList();
  }

  ErasureCodingPolicy policy() {
    return codec.policy(K, M, 64 << 10);
  }

  Path directory() {
    return new Path("/data", name());
  }

  Path path(String name) {
    return new Path(directory(), name);
  }
}
