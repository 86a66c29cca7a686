package io.hadoopec.bench;

import io.hadoopec.internal.entangle.lattice.Entangler;
import io.hadoopec.internal.entangle.lattice.Lattice;
import io.hadoopec.internal.entangle.lattice.Xor;
import io.hadoopec.internal.speed.Speed;
import io.hadoopec.internal.speed.Turns;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** AE(3,2,5) beside three plain XORs for each data byte, over 16 MiB in an archive's blocks. */
final class Entanglement {
  private static final int BYTES = 16 << 20;
  private static final int BLOCK = 4096;
  private static final int ROUNDS = 61;
  private static final List<String> LABELS =
      List.of("AE(3,2,5)", "Three XORs on the kernel", "Three XORs in a Java loop");

  private final byte[][] data = new byte[BYTES / BLOCK][BLOCK];
  private final byte[][] inputs = new byte[3][BLOCK];
  private final byte[][] sums = new byte[3][BLOCK];
  private final Xor xor = new Xor();

  private Entanglement() {
    Random random = new Random(1);
    Stream.of(data, inputs).flatMap(Stream::of).forEach(random::nextBytes);
  }

  static Table measure() throws IOException {
    Entanglement blocks = new Entanglement();
    List<Speed> speeds =
        Turns.measure(List.of(blocks::entangle, blocks::xorOnKernel, blocks::xorInLoop), ROUNDS);
    Speed plain = speeds.get(speeds.get(1).median() > speeds.get(2).median() ? 1 : 2);
    Table table = new Table(1, "Encoding 16 MiB in 4 KiB blocks", "GB/s", "x the faster XORs");
    for (int i = 0; i < speeds.size(); i++) {
      table.row(LABELS.get(i), speeds.get(i).median(), speeds.get(i).ratioTo(plain));
    }
    return table;
  }

  private long entangle() {
    Entangler entangler = new Entangler(new Lattice(3, 2, 5), BLOCK);
    for (byte[] block : data) {
      entangler.add(block);
    }
    return BYTES;
  }

  private long xorOnKernel() {
    for (byte[] block : data) {
      for (int i = 0; i < sums.length; i++) {
        xor.run(block, inputs[i], sums[i]);
      }
    }
    return BYTES;
  }

  private long xorInLoop() {
    for (byte[] block : data) {
      for (int i = 0; i < sums.length; i++) {
        loop(block, inputs[i], sums[i]);
      }
    }
    return BYTES;
  }

  private static void loop(byte[] one, byte[] other, byte[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] = (byte) (one[i] ^ other[i]);
    }
  }
}
