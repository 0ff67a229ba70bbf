package io.github.kintoneconnect.common.throttle;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;

/**
 * One app's requests in the present UTC day. Work goes at once while a reserve remains for the
 * hours ahead. Below it, the remainder is spread evenly up to midnight, so the connector slows down
 * and is never blind for the rest of the day.
 */
public final class RequestBudget {
  private static final Duration DAY = Duration.ofDays(1);

  private final int limit;
  private final Clock clock;
  private LocalDate day = LocalDate.MIN;
  private long used;
  private Instant lastSpent = Instant.EPOCH;

  /** The requests counted on a day. */
  public record Usage(LocalDate day, long requests) {}

  /** A budget of so many requests a day, or none for 0. */
  public RequestBudget(int limit, Clock clock) {
    this.limit = limit;
    this.clock = clock;
  }

  public int limit() {
    return limit;
  }

  public synchronized void spend(int requests) {
    Instant now = now();
    if (requests > 0) {
      used += requests;
      lastSpent = now;
    }
  }

  public synchronized Usage usage() {
    now();
    return new Usage(day, used);
  }

  /** Adds what an earlier run of the task had counted, if that was today. */
  public synchronized void resume(Usage earlier) {
    now();
    if (earlier.day().equals(day)) {
      used += earlier.requests();
    }
  }

  /** Today's remainder; without a budget, {@link Long#MAX_VALUE}. */
  public synchronized long remaining() {
    now();
    return limit == 0 ? Long.MAX_VALUE : Math.max(0, limit - used);
  }

  /** How long work of so many requests must still wait. It may be asked any number of times. */
  public synchronized Duration waitBefore(int requests, RequestPurpose work) {
    if (hasReserveFor(requests, work) || used == 0) {
      return Duration.ZERO;
    }
    Instant now = now();
    Instant turn = midnight();
    if (used + requests <= limit) {
      Instant evenTurn =
          lastSpent.plus(
              Duration.between(lastSpent, turn).multipliedBy(requests).dividedBy(limit - used + 1));
      turn = Collections.min(List.of(evenTurn, reserveMet(requests, work)));
    }
    return turn.isAfter(now) ? Duration.between(now, turn) : Duration.ZERO;
  }

  /** As {@link #waitBefore}, for work that gets no share of what is below its reserve. */
  public synchronized Duration waitForReserve(int requests, RequestPurpose work) {
    if (hasReserveFor(requests, work)) {
      return Duration.ZERO;
    }
    Instant now = now();
    Instant turn = used + requests <= limit ? reserveMet(requests, work) : midnight();
    return turn.isAfter(now) ? Duration.between(now, turn) : Duration.ZERO;
  }

  /** Whether such work can go without any spacing. */
  public synchronized boolean hasReserveFor(int requests, RequestPurpose work) {
    Instant now = now();
    return limit == 0 || (used + requests <= limit && !now.isBefore(reserveMet(requests, work)));
  }

  /** When the reserve, which shrinks through the day, falls to what this work would leave. */
  private Instant reserveMet(int requests, RequestPurpose work) {
    double daysCovered = (limit - used - requests) / (work.reserve() * limit);
    return midnight().minusMillis((long) (DAY.toMillis() * daysCovered));
  }

  private Instant midnight() {
    return day.plusDays(1).atStartOfDay(ZoneOffset.UTC).toInstant();
  }

  /**
   * The time, after starting a new day if one has begun. A clock that steps back grants no second
   * one.
   */
  private Instant now() {
    Instant now = clock.instant();
    LocalDate today = LocalDate.ofInstant(now, ZoneOffset.UTC);
    if (today.isAfter(day)) {
      day = today;
      used = 0;
    }
    return now;
  }
}
