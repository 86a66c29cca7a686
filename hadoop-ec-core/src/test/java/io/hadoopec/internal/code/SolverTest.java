package io.hadoopec.internal.code;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hadoopec.internal.field.Field;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SolverTest {
  /** Not MDS: block 3 is the XOR of blocks 0 and 1, and block 4 is a copy of block 2. */
  private final Code code =
      Code.ofParities(
          new Geometry(3, 2, 1, Field.GF2),
          (parity, parityRow, data, dataRow) -> data / 2 == parity ? 1 : 0);

  @Test
  void expressesWantedSymbolsInTheOrderAsked() throws IOException {
    assertThat(Solver.solve(code, new int[] {4, 3, 1}, new int[] {2, 0, 1}))
        .isEqualTo(new int[][] {{1, 0, 0}, {0, 1, 1}, {0, 0, 1}});
  }

  @Test
  void decodesWhatIsDeterminedEvenIfOtherSymbolsAreNot() throws IOException {
    assertThat(Solver.solve(code, new int[] {3, 4}, new int[] {2})).isEqualTo(new int[][] {{0, 1}});
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void refusesWhatIsNotDetermined(int wanted) {
    assertThatThrownBy(() -> Solver.solve(code, new int[] {2, 3, 4}, new int[] {wanted}))
        .isInstanceOf(UndecodableException.class)
        .hasMessageContaining("block " + wanted);
  }

  @Test
  void coefficientOutsideTheFieldIsRefused() {
    Geometry geometry = new Geometry(2, 1, 2, Field.GF16);
    assertThatThrownBy(() -> Code.ofEquations(geometry, (equation, block, row) -> 16))
        .hasMessage("16 is not in GF(2^4)");
  }
}
