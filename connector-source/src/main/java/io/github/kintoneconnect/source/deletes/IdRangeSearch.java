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
  private final Deque<CountedRange> open = new ArrayDeque<>();
  private long windowTop;

  private enum Purpose {
    TOTAL,
    WINDOW,
    SEARCH
  }

  /** A range, and how many records the app is thought to have in it. */
  private record CountedRange(IdRange range, long count, Purpose purpose) {}

  /** Starts on the ids up to {@code top}, given the {@link #windowTop} of the run before, or 0. */
  public IdRangeSearch(long top, long windowTop, int pageSize) {
    this.pageSize = pageSize;
    this.windowTop = windowTop;
    push(0, top, 0, Purpose.TOTAL);
  }

  public long windowTop() {
    return windowTop;
  }

  /** The range to probe, or nothing when no difference is left to follow. */
  public Optional<IdRange> next(IdSet known) {
    while (!open.isEmpty()) {
      CountedRange counted = open.element();
      if (counted.purpose() != Purpose.SEARCH || counted.count() != known.count(counted.range())) {
        return Optional.of(new IdRange(counted.range().after(), split(counted, known)));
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
    CountedRange counted = open.pop();
    long listedAfter = count > listed.size() ? listed.lowest(1).get(0) - 1 : probe.after();
    push(probe.upTo(), counted.range().upTo(), counted.count() - count, Purpose.SEARCH);
    push(
        probe.after(),
        listedAfter,
        count - listed.size(),
        counted.purpose() == Purpose.TOTAL ? Purpose.WINDOW : Purpose.SEARCH);
    if (counted.purpose() == Purpose.WINDOW) {
      windowTop = listedAfter;
    }
    return new IdRange(listedAfter, probe.upTo());
  }

  private long split(CountedRange counted, IdSet known) {
    IdRange range = counted.range();
    return switch (counted.purpose()) {
      case TOTAL -> range.upTo();
      case WINDOW -> windowTop == 0 ? range.upTo() : Math.min(windowTop, range.upTo());
      case SEARCH ->
          counted.count() <= pageSize || known.count(range) <= pageSize
              ? range.upTo()
              : known.median(range);
    };
  }

  private void push(long after, long upTo, long count, Purpose purpose) {
    if (after < upTo) {
      open.push(new CountedRange(new IdRange(after, upTo), count, purpose));
    }
  }
}
