package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.List;

/**
 * One way of writing a route's events. {@link #writeNext} may run on another thread; while it does,
 * only {@link #isSafeToReplay} and {@link #partitionsAssigned} may be called.
 */
public interface BatchWriter {
  /** Whether events of the last {@link #open} are still without an outcome. */
  boolean hasBatch();

  void open(List<SinkEvent> events);

  /** Forgets the open batch. Those of its events that are still buffered come again. */
  void dropBatch();

  /** Notes that the task got partitions, whose next events another task may have handled. */
  default void partitionsAssigned() {}

  /** About how many requests the next write takes, where {@code buffered} events wait. */
  int expectedRequests(int buffered);

  /** Whether the running write's events would fare the same if they were delivered again. */
  boolean isSafeToReplay();

  /** Whether nothing has been finished since the last {@link AppSetupException}. */
  boolean hasSetupFault();

  /**
   * Takes the open batch a step further. It commits at most one call, and never sleeps.
   *
   * @return the final outcomes of the batch's next events, in order; none after a rollback or an
   *     outage, when it is called again
   * @throws AppSetupException if a person must act
   */
  List<EventOutcome> writeNext();
}
