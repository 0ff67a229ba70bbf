package io.github.kintoneconnect.source.comments;

import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * The requests that one app's comments may take.
 *
 * @param dailyBudget the app's, or 0 for none
 * @param share the part of that budget that is for comments
 */
public record CommentAllowance(int dailyBudget, double share, Duration pollInterval) {
  /** Neither the walk nor the changed and signalled records can take the whole share. */
  private static final double LARGEST_PART = 0.8;

  private static final int WALK_REQUESTS_PER_POLL_WITHOUT_BUDGET = 5;
  private static final Duration DAY = Duration.ofDays(1);

  /** The most requests for comments in a UTC day. */
  public long requestsPerDay() {
    return dailyBudget == 0 ? Long.MAX_VALUE : Math.max(1, (long) (dailyBudget * share));
  }

  /** The most of those that the walk takes. */
  public long walkRequestsPerDay() {
    return largestPart();
  }

  /** The most of those that changed and signalled records take. */
  long promptRequestsPerDay() {
    return largestPart();
  }

  private long largestPart() {
    return dailyBudget == 0
        ? Long.MAX_VALUE
        : Math.max(1, (long) (requestsPerDay() * LARGEST_PART));
  }

  /** The time between two requests of the walk. */
  public Duration walkSpacing() {
    return dailyBudget == 0
        ? pollInterval.dividedBy(WALK_REQUESTS_PER_POLL_WITHOUT_BUDGET)
        : DAY.dividedBy(walkRequestsPerDay());
  }

  /** The time from the start of one walk to that of the next. */
  public Duration walkTime(long requests) {
    return Collections.max(List.of(walkSpacing().multipliedBy(requests), pollInterval));
  }

  /** What a day costs when no record changes, if a walk takes so many requests. */
  public long idleRequestsPerDay(long requestsPerWalk) {
    return Math.round(
        (double) DAY.toMillis() / walkTime(requestsPerWalk).toMillis() * requestsPerWalk);
  }
}
