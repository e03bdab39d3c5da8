package seriatim.node.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EpochsTest {
  @Test
  void aProposalIsItsSecondsAndThen31RandomBits() {
    assertThat(Epochs.propose(3, 5)).isEqualTo(0x1_8000_0005L);
    assertThat(Epochs.propose(2, -1)).isEqualTo(0x1_7FFF_FFFFL);
    assertThat(Epochs.propose(-7, 0)).isPositive();
    assertThat(Epochs.propose(Long.MAX_VALUE, -1)).isPositive();
  }

  @ParameterizedTest
  @CsvSource({"2000, 3, 2000", "1000, 10, 1000", "1000, 9, 1001", "1000, 3, 1001", "5, 77, 1001"})
  void aProposalThatIsNotAboveTheKnownEpochTakesTheNextSecondAndKeepsItsBits(
      long seconds, long bits, long taken) {
    assertThat(Epochs.outrank(Epochs.propose(1000, 9), Epochs.propose(seconds, bits)))
        .isEqualTo(Epochs.propose(taken, bits));
  }

  @Test
  void epochsOnlyRiseAndEpochZeroIsNoReplacement() {
    Epochs epochs = Epochs.NONE.raise(2, 7).raise(0, 5).raise(2, 6);
    Epochs same = Epochs.NONE.raise(0, 5).raise(2, 7);
    assertThat(epochs).isEqualTo(same).hasSameHashCodeAs(same).hasToString("[5, 0, 7]");
    assertThat(Epochs.NONE.raise(4, 0).isEmpty()).isTrue();
  }
}
