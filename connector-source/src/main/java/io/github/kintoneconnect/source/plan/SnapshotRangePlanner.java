package io.github.kintoneconnect.source.plan;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Guesses where a snapshot's later pages begin, and limits what wrong guesses cost. A guess that is
 * too low reads some records twice. One that is too high leaves a gap, which costs a request and a
 * wait, so guesses err on the low side.
 */
public final class SnapshotRangePlanner {
  /** Few enough to follow a change in the density of ids. */
  private static final int SPANS_KEPT = 8;

  private static final int SPANS_FOR_SPREAD = 3;

  private final int pageSize;
  private final long allowedExtraRecords;
  private final Deque<Long> spans = new ArrayDeque<>();
  private long extraRecords;

  /** Plans a snapshot whose wrong guesses may cost so many requests in all. */
  public SnapshotRangePlanner(int pageSize, long allowedExtraRequests) {
    this.pageSize = pageSize;
    this.allowedExtraRecords = allowedExtraRequests * pageSize;
  }

  /** What a start that takes so many requests one at a time may spend on wrong guesses. */
  public static long allowedExtraRequests(long serialRequests) {
    return serialRequests / 4;
  }

  /** Learns from the first and last id of a full page. */
  public void pageRead(long firstId, long lastId) {
    // Counting from the id that was asked for would take a hole before the page for sparseness.
    spans.add(pageSize == 1 ? 1 : (lastId - firstId) * pageSize / (pageSize - 1));
    if (spans.size() > SPANS_KEPT) {
      spans.remove();
    }
  }

  /** How many ids the next page is nearly sure to span. Without gaps this is exact. */
  public long idsPerPage() {
    long[] sorted = spans.stream().mapToLong(Long::longValue).sorted().toArray();
    if (sorted.length == 0) {
      return pageSize;
    }
    long least = sorted[0];
    // The median, unlike the mean, is not moved by a page that crosses a hole.
    long margin =
        sorted.length < SPANS_FOR_SPREAD ? least / 10 : (sorted[sorted.length / 2] - least) / 2;
    return Math.max(pageSize, least - Math.min(margin, least / 4));
  }

  /** Notes the part of a request, in records, that was of no use. */
  public void wasted(int records) {
    extraRecords += records;
  }

  /** The requests that wrong guesses have cost so far, rounded down. */
  public long extraRequests() {
    return extraRecords / pageSize;
  }

  /** Whether the allowance would hold even if so many guesses were all of no use. */
  public boolean canRisk(long guesses) {
    return extraRecords + guesses * pageSize <= allowedExtraRecords;
  }
}
