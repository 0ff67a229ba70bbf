package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.EnumMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Keeps one app's {@link Usage}. */
final class UsageCounter {
  private enum Counter {
    HTTP_CALLS,
    WRITE_CALLS,
    OVERLAPS,
    READ,
    PROCESSED,
    WRITTEN,
    ROLLBACKS,
    NANOS
  }

  private final Map<Counter, Long> counts = new EnumMap<>(Counter.class);
  private final SortedMap<LocalDate, Long> requestsByDay = new TreeMap<>();
  private int writesInFlight;

  synchronized void arrived(long requests, boolean write, Instant now) {
    requestsByDay.merge(LocalDate.ofInstant(now, ZoneOffset.UTC), requests, Long::sum);
    add(Counter.HTTP_CALLS, 1);
    if (write) {
      add(Counter.WRITE_CALLS, 1);
      add(Counter.OVERLAPS, Math.min(writesInFlight++, 1));
    }
  }

  synchronized void writeAnswered() {
    writesInFlight--;
  }

  synchronized void processed(RecordOperation work, int records, Duration time) {
    add(work == RecordOperation.READ ? Counter.READ : Counter.PROCESSED, records);
    add(Counter.NANOS, time.toNanos());
  }

  synchronized void wrote(int records) {
    add(Counter.WRITTEN, records);
  }

  synchronized void rolledBack() {
    add(Counter.ROLLBACKS, 1);
  }

  synchronized Usage usage() {
    return new Usage(
        requestsByDay.values().stream().mapToLong(Long::longValue).sum(),
        get(Counter.HTTP_CALLS),
        get(Counter.WRITE_CALLS),
        get(Counter.OVERLAPS),
        get(Counter.READ),
        get(Counter.PROCESSED),
        get(Counter.WRITTEN),
        get(Counter.ROLLBACKS),
        Duration.ofNanos(get(Counter.NANOS)));
  }

  synchronized SortedMap<LocalDate, Long> requestsByDay() {
    return new TreeMap<>(requestsByDay);
  }

  synchronized void reset() {
    counts.clear();
    requestsByDay.clear();
  }

  private void add(Counter counter, long amount) {
    counts.merge(counter, amount, Long::sum);
  }

  private long get(Counter counter) {
    return counts.getOrDefault(counter, 0L);
  }
}
