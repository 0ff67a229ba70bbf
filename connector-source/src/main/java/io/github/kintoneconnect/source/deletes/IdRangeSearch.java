package io.github.kintoneconnect.source.deletes;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;

/**
 * Finds where the app's ids differ from the known ones. A probe counts a range and lists its
 * highest page of ids. Counts only say where to look next: every finding comes from a list, so
 * writes between two probes can delay a finding but never cause a false one.
 *
 * <p>A record that leaves and one that enters cancel out in a count. So the second probe lists a
 * page whatever the counts say, and that page moves down through the app from one run to the next.
 */
public final class IdRangeSearch {
  private final int pageSize;
  private final Deque<Span> open = new ArrayDeque<>();
  private long patrolFrom;

  private enum Purpose {
    TOTAL,
    PATROL,
    SEARCH
  }

  /** A range, and how many records the app is thought to have in it. */
  private record Span(IdRange range, long count, Purpose purpose) {}

  /** Starts on the ids up to {@code top}, given the {@link #patrolFrom} of the run before, or 0. */
  public IdRangeSearch(long top, long patrolFrom, int pageSize) {
    this.pageSize = pageSize;
    this.patrolFrom = patrolFrom;
    push(0, top, 0, Purpose.TOTAL);
  }

  public long patrolFrom() {
    return patrolFrom;
  }

  /** The range to probe, or nothing when no difference is left to follow. */
  public Optional<IdRange> next(IdSet known) {
    while (!open.isEmpty()) {
      Span span = open.element();
      if (span.purpose() != Purpose.SEARCH || span.count() != known.count(span.range())) {
        return Optional.of(new IdRange(span.range().after(), split(span, known)));
      }
      open.pop();
    }
    return Optional.empty();
  }

  /**
   * Takes the answer to the probe that {@link #next} gave.
   *
   * @return the range of which {@code listed} is the whole content
   */
  public IdRange answer(IdRange probe, long count, IdSet listed) {
    Span span = open.pop();
    long listedAfter = count > listed.size() ? listed.lowest(1).get(0) - 1 : probe.after();
    push(probe.upTo(), span.range().upTo(), span.count() - count, Purpose.SEARCH);
    push(
        probe.after(),
        listedAfter,
        count - listed.size(),
        span.purpose() == Purpose.TOTAL ? Purpose.PATROL : Purpose.SEARCH);
    if (span.purpose() == Purpose.PATROL) {
      patrolFrom = listedAfter;
    }
    return new IdRange(listedAfter, probe.upTo());
  }

  private long split(Span span, IdSet known) {
    IdRange range = span.range();
    return switch (span.purpose()) {
      case TOTAL -> range.upTo();
      case PATROL -> patrolFrom == 0 ? range.upTo() : Math.min(patrolFrom, range.upTo());
      case SEARCH ->
          span.count() <= pageSize || known.count(range) <= pageSize
              ? range.upTo()
              : known.median(range);
    };
  }

  private void push(long after, long upTo, long count, Purpose purpose) {
    if (after < upTo) {
      open.push(new Span(new IdRange(after, upTo), count, purpose));
    }
  }
}
