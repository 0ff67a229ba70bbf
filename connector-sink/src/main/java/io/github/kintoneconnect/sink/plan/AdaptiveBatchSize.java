package io.github.kintoneconnect.sink.plan;

/**
 * How many events to risk in one bulkRequest. A rollback throws away all the server's work before
 * the bad record, so a third of the recent distance between bad events is about right.
 */
public final class AdaptiveBatchSize {
  private static final int FIRST_GUESS = 600;

  private final int recordsPerRequest;
  private long distance = -1;
  private long sinceRefusal;
  private int smallest = 1;

  public AdaptiveBatchSize(int recordsPerRequest) {
    this.recordsPerRequest = recordsPerRequest;
  }

  public int events() {
    if (distance < 0) {
      return Integer.MAX_VALUE;
    }
    int events = (int) Math.min(Math.max(distance, sinceRefusal) / 3, Integer.MAX_VALUE);
    return Math.max(
        smallest, events > recordsPerRequest ? events - events % recordsPerRequest : events);
  }

  void accepted(long events) {
    sinceRefusal += events;
  }

  /**
   * An error that names its records finds all in a request at once, so less than one is no gain.
   */
  void refused(boolean located) {
    distance = distance < 0 ? FIRST_GUESS : (distance + sinceRefusal) / 2;
    sinceRefusal = 0;
    smallest = located ? recordsPerRequest : 1;
  }
}
