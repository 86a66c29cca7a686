package io.hadoopec.bench;

import io.hadoopec.internal.entangle.lattice.Encoder;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Xor;
import java.util.Random;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** AE(3,2,5) beside three plain XORs for each data byte, over 16 MiB in an archive's blocks. */
@State(Scope.Thread)
public class EntangleBenchmark {
  static final String ENTANGLE = "entangle";
  static final String KERNEL_XOR = "kernel-xor";
  static final String LOOP_XOR = "loop-xor";
  static final int BYTES = 16 << 20;
  private static final int BLOCK = 4096;

  /** Which of the three to run. */
  @Param(ENTANGLE)
  public String what = ENTANGLE;

  private final byte[][] data = new byte[BYTES / BLOCK][BLOCK];
  private final byte[][] inputs = new byte[3][BLOCK];
  private final byte[][] sums = new byte[3][BLOCK];
  private final Xor xor = new Xor();

  /** Fills the blocks. */
  @Setup
  public void fill() {
    Random random = new Random(1);
    Stream.of(data, inputs).flatMap(Stream::of).forEach(random::nextBytes);
  }

  /** Passes over all the data once. */
  @Benchmark
  public Object encode() {
    if (what.equals(ENTANGLE)) {
      Encoder encoder = new Encoder(new Lattice(3, 2, 5), BLOCK);
      for (byte[] block : data) {
        encoder.add(block);
      }
      return encoder;
    }
    boolean isKernel = what.equals(KERNEL_XOR);
    for (byte[] block : data) {
      for (int i = 0; i < sums.length; i++) {
        if (isKernel) {
          xor.run(block, inputs[i], sums[i]);
        } else {
          loop(block, inputs[i], sums[i]);
        }
      }
    }
    return sums;
  }

  private static void loop(byte[] one, byte[] other, byte[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] = (byte) (one[i] ^ other[i]);
    }
  }
}
