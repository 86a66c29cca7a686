package io.hadoopec.internal.kernel;

import java.time.Duration;

/** Exercises a vector routine until the JIT has made it measurably faster than the scalar one. */
final class Race {
  /** Too short for {@link HornerRoutine}, whose speed depends on the matrix's constants. */
  private static final int LENGTH = HornerRoutine.TILE / 2;

  private static final int WINS_IN_A_ROW = 3;
  private static final int CALLS_PER_ROUND = 100;

  /** The short calls take every length up to this, so that C2 sees every branch. */
  private static final int SHORT_LENGTHS = 521;

  /** After this long the compiler has been asked and is busy, so the race stops hogging a core. */
  private static final Duration SPRINT = Duration.ofSeconds(3);

  private static final Duration PAUSE = Duration.ofMillis(20);

  private Race() {}

  /**
   * Returns once the vector routine has won, with the same bytes as the scalar one in every round.
   *
   * @return false if it has not won within the limit
   * @throws KernelUnavailableException if the two disagree
   */
  static boolean run(
      ByteMatrix matrix, Routine scalar, Routine vector, Memory memory, Duration limit)
      throws KernelUnavailableException, InterruptedException {
    Sample forScalar = Sample.in(memory, matrix, LENGTH);
    Sample forVector = Sample.in(memory, matrix, LENGTH);
    long start = System.nanoTime();
    int length = 0;
    for (int wins = 0; wins < WINS_IN_A_ROW; ) {
      Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
      if (elapsed.compareTo(limit) > 0) {
        return false;
      }
      if (elapsed.compareTo(SPRINT) > 0) {
        Thread.sleep(PAUSE.toMillis());
      }
      for (int call = 0; call < CALLS_PER_ROUND; call++) {
        length = (length + 97) % SHORT_LENGTHS;
        forVector.run(vector, length);
      }
      long before = Platform.allocatedBytes();
      long nanos = forVector.run(vector, LENGTH);
      // A loop that C2 has compiled only in part can win, but it allocates more than it reads.
      boolean allocates = Platform.allocatedBytes() - before >= LENGTH;
      wins = nanos < forScalar.run(scalar, LENGTH) && !allocates ? wins + 1 : 0;
      if (forVector.checksum() != forScalar.checksum()) {
        throw KernelUnavailableException.bug("the vector kernel disagrees with the scalar one");
      }
    }
    return true;
  }
}
