package io.hadoopec.internal.map;

import io.hadoopec.internal.kernel.ByteMatrix;
import io.hadoopec.internal.kernel.Kernels;
import io.hadoopec.internal.kernel.Regions;
import io.hadoopec.internal.kernel.Routine;
import io.hadoopec.internal.program.Cache;
import java.util.List;

/** Cuts its input into runs of one length, and has the kernel apply a matrix to them. */
public record RunMap(ByteMatrix matrix, int runBytes) implements LinearMap {
  private record Key(ByteMatrix matrix) {}

  private record Compiled(Routine routine, long bytes) implements Cache.Sized {}

  @Override
  public int inputBytes() {
    return Math.multiplyExact(matrix.inputs(), runBytes);
  }

  @Override
  public int outputBytes() {
    return Math.multiplyExact(matrix.outputs(), runBytes);
  }

  @Override
  public byte[] apply(byte[] input) {
    byte[] output = new byte[outputBytes()];
    apply(List.of(input), output);
    return output;
  }

  /** The input is these arrays end to end, each of whole runs. */
  void apply(List<byte[]> inputs, byte[] output) {
    Compiled compiled =
        Cache.SHARED.get(
            new Key(matrix),
            () -> new Compiled(Kernels.get().compile(matrix), matrix.tableBytes()));
    compiled.routine.run(
        runs(inputs, matrix.inputs()), runs(List.of(output), matrix.outputs()), runBytes);
  }

  private Regions runs(List<byte[]> arrays, int count) {
    if (arrays.stream().mapToLong(array -> array.length).sum() != (long) count * runBytes) {
      throw new IllegalArgumentException("There must be " + count + " runs of " + runBytes);
    }
    Regions runs = new Regions(count);
    int index = 0;
    for (byte[] array : arrays) {
      for (int offset = 0; offset < array.length; offset += runBytes) {
        runs.set(index++, array, offset);
      }
    }
    return runs;
  }
}
