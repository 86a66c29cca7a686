package io.hadoopec.internal.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class WarmUpTest {
  private static final ByteMatrix MATRIX = new ByteMatrix(2, 3, (j, i, bit) -> j + 7 * i + bit);
  private static final Kernel SOUND = new ScalarKernel();

  /** Gets one bit wrong, in the last byte of the first output. */
  private static final Kernel BROKEN =
      matrix ->
          (inputs, outputs, length) -> {
            SOUND.compile(matrix).run(inputs, outputs, length);
            if (length > 0) {
              outputs.arrays[0][outputs.offsets[0] + length - 1] ^= 1;
            }
          };

  private final List<String> served = new ArrayList<>();
  private final Queue<Runnable> background = new ArrayDeque<>();
  private boolean isWorthWarming;

  private WarmingKernel warming(boolean warmUpSucceeds) {
    return new WarmingKernel(
        matrix -> (inputs, outputs, length) -> served.add("cold"),
        matrix ->
            new Routine() {
              @Override
              public void run(Regions inputs, Regions outputs, int length) {
                served.add("warm");
              }

              @Override
              public boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
                return served.add("direct");
              }
            },
        () -> isWorthWarming,
        (matrix, memory) -> warmUpSucceeds,
        background::add);
  }

  private static void call(Routine routine) {
    routine.run(new Regions(0), new Regions(0), 0);
  }

  @Test
  void switchesOnlyAfterOneWarmUpAndOnlyThatSize() {
    WarmingKernel kernel = warming(true);
    Routine routine = kernel.compile(MATRIX);
    call(routine);
    assertThat(background).isEmpty();

    isWorthWarming = true;
    call(routine);
    call(routine);
    assertThat(background).hasSize(1);
    assertThat(served).containsOnly("cold");

    served.clear();
    background.remove().run();
    call(routine);
    call(kernel.compile(new ByteMatrix(2, 3, (j, i, bit) -> 9)));
    call(kernel.compile(new ByteMatrix(3, 2, (j, i, bit) -> 9)));
    assertThat(served).containsExactly("warm", "warm", "cold");
  }

  @Test
  void directBuffersWaitForTheirOwnWarmUp() {
    isWorthWarming = true;
    Routine routine = warming(true).compile(MATRIX);
    ByteBuffer[] none = new ByteBuffer[0];
    call(routine);
    background.remove().run();
    assertThat(routine.runDirect(none, none, 0)).isFalse();
    background.remove().run();
    assertThat(routine.runDirect(none, none, 0)).isTrue();
    assertThat(served).containsExactly("cold", "direct");
  }

  @Test
  void selfTestAndRaceCatchAnErrorInDirectBuffersAlone() {
    Kernel idle =
        matrix ->
            new Routine() {
              @Override
              public void run(Regions inputs, Regions outputs, int length) {
                SOUND.compile(matrix).run(inputs, outputs, length);
              }

              @Override
              public boolean runDirect(ByteBuffer[] inputs, ByteBuffer[] outputs, int length) {
                return true;
              }
            };
    assertThatThrownBy(() -> SelfTest.check(idle, Memory.DIRECT, "idle"))
        .hasMessageContaining("failed its self-test");
    assertThatThrownBy(
            () ->
                Race.run(
                    MATRIX,
                    SOUND.compile(MATRIX),
                    idle.compile(MATRIX),
                    Memory.DIRECT,
                    Duration.ofHours(1)))
        .hasMessageContaining("disagrees");
  }

  @Test
  void staysColdAfterFailedWarmUpAndDoesNotTryAgain() {
    isWorthWarming = true;
    Routine routine = warming(false).compile(MATRIX);
    call(routine);
    background.remove().run();
    call(routine);
    assertThat(served).containsExactly("cold", "cold");
    assertThat(background).isEmpty();
  }

  @Test
  void selfTestCatchesOneWrongBit() {
    assertThatNoException().isThrownBy(() -> SelfTest.check(SOUND, Memory.ARRAYS, "sound"));
    assertThatThrownBy(() -> SelfTest.check(BROKEN, Memory.ARRAYS, "broken"))
        .hasMessageContaining("the broken kernel failed its self-test");
  }

  @Test
  void selfTestCatchesScalarKernelThatIsWrongOnlyInLongRegions() {
    Kernel broken =
        matrix ->
            (in, out, length) ->
                (length < HornerRoutine.TILE ? SOUND : BROKEN).compile(matrix).run(in, out, length);
    assertThatNoException().isThrownBy(() -> SelfTest.checkScalar(SOUND));
    assertThatThrownBy(() -> SelfTest.checkScalar(broken)).hasMessageContaining("self-test");
  }

  @Test
  void raceCatchesOneWrongBit() {
    assertThatThrownBy(
            () ->
                Race.run(
                    MATRIX,
                    SOUND.compile(MATRIX),
                    BROKEN.compile(MATRIX),
                    Memory.ARRAYS,
                    Duration.ofHours(1)))
        .hasMessageContaining("disagrees");
  }

  @Test
  void raceGivesUpAtItsLimit() throws Exception {
    Routine routine = SOUND.compile(MATRIX);
    assertThat(Race.run(MATRIX, routine, routine, Memory.ARRAYS, Duration.ofNanos(-1))).isFalse();
  }
}
