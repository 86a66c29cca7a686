package io.hadoopec.testjobs;

import io.hadoopec.internal.kernel.Kernels;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;

/** Finds out, inside a task, which kernel codes what the task writes once it is under way. */
public final class VectorProbe {
  /** Whole stripes of RS 6+2 with small cells. */
  public static final int BYTES = 6 << 20;

  private static final Duration PATIENCE = Duration.ofMinutes(3);
  private static final int CELL = 64 << 10;

  private VectorProbe() {}

  /** For Spark's {@code reflect}. */
  public static long vectorBytesOfWrite(String directory) throws IOException, InterruptedException {
    return vectorBytesOfWrite(new Configuration(), new Path(directory));
  }

  /** Writes {@link #BYTES} to an RS 6+2 directory, and returns how many the vector kernel coded. */
  public static long vectorBytesOfWrite(Configuration conf, Path directory)
      throws IOException, InterruptedException {
    warmUp(conf);
    long before = Kernels.usage().vectorBytes();
    Path file = new Path(directory, "probe-" + UUID.randomUUID());
    try (OutputStream out = file.getFileSystem(conf).create(file)) {
      out.write(new byte[BYTES]);
    }
    return Kernels.usage().vectorBytes() - before;
  }

  /** Codes as much as a long task would, without the traffic. */
  private static void warmUp(Configuration conf) throws IOException, InterruptedException {
    RawErasureEncoder encoder =
        CodecUtil.createRawEncoder(conf, "rs", new ErasureCoderOptions(6, 2));
    byte[][] data = new byte[6][CELL];
    byte[][] parity = new byte[2][CELL];
    long start = System.nanoTime();
    while (Kernels.usage().vectorBytes() == 0 && System.nanoTime() - start < PATIENCE.toNanos()) {
      encoder.encode(data, parity);
      // The warm-up needs the processor more.
      Thread.sleep(Kernels.usage().vectorBits() == 0 ? 0 : 50);
    }
  }
}
