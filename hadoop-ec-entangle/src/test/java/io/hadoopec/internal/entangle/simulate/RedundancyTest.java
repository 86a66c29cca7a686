package io.hadoopec.internal.entangle.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The expected values come from an independent simulator: its range over five seeds. */
class RedundancyTest {
  /** Losses come in clumps, so the margin is four deviations of a count of clumps of four. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "AE(1) | 2073-2196 18315-18619 64116-64723 149618-150967 276880-277886",
        "AE(2,2,5) | 0-0 4-20 363-414 4467-4745 36219-36788",
        "AE(3,2,5) | 0-0 0-0 0-4 78-102 1156-1319",
        "RS(10,4) | 3416-3416 50535-50535 173818-173818 332568-332568 476929-476929",
        "RS(5,5) | 89-89 3916-3916 29643-29643 106627-106627 250000-250000",
        "RS(4,12) | 0-0 0-0 27-27 771-771 8789-8789",
        "3-way | 1000-1000 8000-8000 27000-27000 64000-64000 125000-125000"
      })
  void dataLostOfAMillionBlocks(String code, String ranges) {
    String[] bounds = ranges.split("[ -]");
    assertThat(bounds).hasSize(10);
    for (int i = 0; i < 5; i++) {
      int least = Integer.parseInt(bounds[2 * i]);
      int most = Integer.parseInt(bounds[2 * i + 1]);
      int margin = (int) (4 * Math.sqrt(4.0 * most));
      assertThat(suffer(code, 10 * (i + 1)).lost()).isBetween(least - margin, most + margin);
    }
  }

  @ParameterizedTest
  @CsvSource({"10, 3, 3", "20, 4, 5", "30, 6, 7", "40, 10, 11", "50, 17, 22"})
  void roundsAreWithinOneOfTheKnownRange(int percent, int least, int most) {
    assertThat(suffer("AE(3,2,5)", percent).rounds()).isBetween(least - 1, most + 1);
  }

  @Test
  void singleRepairsAndVulnerableDataFollowFromProbability() {
    // A strand is of use if both parities are there: 0.81. All three fail with 0.19^3 = 0.006859.
    Outcome entangled = suffer("AE(3,2,5)", 10);
    assertThat(entangled.singleShare()).isBetween(0.992, 0.994);
    assertThat(entangled.vulnerable()).isBetween(6400, 7300);
    // The other 15 blocks of a stripe are all there with 0.9^15 = 0.2059.
    assertThat(suffer("RS(4,12)", 10).singleShare()).isBetween(0.20, 0.212);
    // The first copy is there and the second is not: 0.09.
    assertThat(suffer("2-way", 10).vulnerable()).isBetween(89_000, 91_000);
  }

  @ParameterizedTest
  @CsvSource({"'AE(3,2,5)', 12, 50", "'AE(2,2,5)', 9, 44", "AE(1), 6, 33", "'RS(6,3)', 9, 33"})
  void asOnHdfsNothingIsLostWithinTheGuaranteeAndSomethingJustPastIt(
      String code, int nodes, int percent) {
    Redundancy redundancy = Redundancy.parse(code);
    Outcome within = redundancy.suffer(new Disaster(100_000, nodes, percent, 1, false));
    assertThat(within.lost()).isZero();
    assertThat(within.repaired()).isGreaterThan(25_000);
    assertThat(
            redundancy.suffer(new Disaster(100_000, nodes, percent + 100 / nodes, 1, false)).lost())
        .isPositive();
  }

  /** Of the 495 ways to choose 4 of 12 nodes, 15 lie among the 6 that are lost. */
  @Test
  void fourReplicasOnDistinctNodesLoseThreePercentWithHalfOfTwelve() {
    assertThat(Redundancy.parse("4-way").suffer(new Disaster(1_000_000, 12, 50, 1, false)).lost())
        .isBetween(29_600, 31_000);
  }

  @Test
  void theSeedDecides() {
    Redundancy code = Redundancy.parse("ae(2,2,5)");
    assertThat(code.suffer(new Disaster(10_000, 100, 40, 7, true)))
        .isEqualTo(code.suffer(new Disaster(10_000, 100, 40, 7, true)))
        .isNotEqualTo(code.suffer(new Disaster(10_000, 100, 40, 8, true)));
  }

  private static Outcome suffer(String code, int percent) {
    return Redundancy.parse(code).suffer(new Disaster(1_000_000, 100, percent, 1, true));
  }
}
