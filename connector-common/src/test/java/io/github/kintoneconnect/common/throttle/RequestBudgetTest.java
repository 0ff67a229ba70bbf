package io.github.kintoneconnect.common.throttle;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.SimulatorClock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RequestBudgetTest {
  private static final LocalDate DAY = LocalDate.parse("2030-01-01");
  private final SimulatorClock clock = SimulatorClock.manual(Instant.parse("2030-01-01T00:00:00Z"));
  private final RequestBudget budget = new RequestBudget(5000, clock);

  @Test
  void aBacklogBurstsUntilAQuarterIsLeftForTheRestOfTheDay() {
    int unslowed = 0;
    for (; budget.waitBefore(1, RequestPurpose.BACKLOG).isZero(); unslowed++) {
      budget.spend(1);
    }

    assertThat(unslowed).isEqualTo(3750);
    assertThat(budget.waitBefore(1, RequestPurpose.ROUTINE))
        .isBetween(Duration.ofSeconds(68), Duration.ofSeconds(70));
  }

  @Test
  void theDefaultPollingOfAnIdleAppIsNeverSlowed() {
    for (int request = 0; request < 3500; request++) {
      assertThat(budget.waitBefore(1, RequestPurpose.ROUTINE)).isZero();
      budget.spend(1);
      clock.advance(Duration.ofDays(1).dividedBy(3500));
    }
  }

  @Test
  void greedyWorkStaysWithinTheBudgetAndIsNeverBlindForLong() {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      SimulatorClock time = SimulatorClock.manual(Instant.parse("2030-01-01T00:00:00Z"));
      RequestBudget daily = new RequestBudget(5000, time);
      long spent = 0;
      while (true) {
        int cost = 1 + random.nextInt(random.nextBoolean() ? 2 : 20);
        RequestPurpose work =
            random.nextBoolean() ? RequestPurpose.ROUTINE : RequestPurpose.BACKLOG;
        Duration wait = daily.waitBefore(cost, work);
        assertThat(wait).as("seed %d", seed).isLessThan(Duration.ofSeconds(75L * cost));
        time.advance(wait);
        assertThat(daily.waitBefore(cost, work)).as("seed %d, after waiting", seed).isZero();
        if (!daily.usage().day().equals(DAY)) {
          break;
        }
        daily.spend(cost);
        spent += cost;
      }
      assertThat(spent).as("seed %d", seed).isBetween(4950L, 5000L);
    }
  }

  @Test
  void aSpentBudgetWaitsForMidnightUtc() {
    clock.advance(Duration.ofHours(23));
    budget.spend(5000);

    assertThat(budget.waitBefore(1, RequestPurpose.BACKLOG)).isEqualTo(Duration.ofHours(1));
    clock.advance(Duration.ofHours(1));
    assertThat(budget.remaining()).isEqualTo(5000);
  }

  @Test
  void aClockThatStepsBackGrantsNoSecondDay() {
    budget.spend(5000);
    clock.advance(Duration.ofHours(-1));

    assertThat(budget.remaining()).isZero();
  }

  @Test
  void onlyTodaysEarlierUsageIsResumed() {
    budget.resume(new RequestBudget.Usage(DAY.minusDays(1), 4000));
    budget.resume(new RequestBudget.Usage(DAY, 100));

    assertThat(budget.remaining()).isEqualTo(4900);
  }

  @Test
  void zeroMeansNoBudget() {
    RequestBudget none = new RequestBudget(0, clock);
    none.spend(1_000_000);

    assertThat(none.waitBefore(20, RequestPurpose.ROUTINE)).isZero();
  }
}
