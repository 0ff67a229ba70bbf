package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.List;

/** More work for events whose fields have been written. Their offsets wait for it. */
public interface AfterWriteStep {
  /**
   * Does the next part of the work, in at most one write call. It never sleeps, and leaves the
   * failures that it does not handle to {@link WriteFailureHandler}.
   *
   * @param written the outcomes that are not final yet, in order, skips and rejections included
   * @return the final outcomes of the first so many; it is called again with the rest
   */
  List<EventOutcome> finishNext(List<EventOutcome> written);

  /** Drops what was read, after an outage or a set-up fault, or when the events are taken away. */
  void forget();

  /** About how many requests {@link #finishNext} takes. */
  int expectedRequests(List<EventOutcome> written);
}
