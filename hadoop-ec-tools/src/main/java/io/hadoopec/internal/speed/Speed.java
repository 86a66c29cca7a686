package io.hadoopec.internal.speed;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The GB/s of one piece of work, in each round of {@link Turns}. */
public record Speed(List<Double> rounds) {
  public Speed {
    rounds = List.copyOf(rounds);
  }

  public double median() {
    return medianOf(rounds.stream().mapToDouble(Double::doubleValue));
  }

  /** The median of the ratios within each round, which a noisy spell hardly moves. */
  public double ratioTo(Speed peer) {
    return medianOf(
        IntStream.range(0, rounds.size()).mapToDouble(i -> rounds.get(i) / peer.rounds.get(i)));
  }

  private static double medianOf(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted[sorted.length / 2];
  }
}
