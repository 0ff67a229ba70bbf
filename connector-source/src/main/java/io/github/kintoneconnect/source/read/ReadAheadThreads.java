package io.github.kintoneconnect.source.read;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * What a step may use to begin calls whose answers it does not need yet. Apps that are read side by
 * side fill each other's waits, so each other one leaves room for a page less, and a task that runs
 * all the steps that it can reads nothing ahead.
 *
 * @param snapshotPages how many pages of snapshots all the task's apps have read or asked for ahead
 * @param otherApps how many other apps of the task are taking a step
 */
record ReadAheadThreads(Executor executor, AtomicInteger snapshotPages, int otherApps) {
  /** Counts one more page of a snapshot, unless the task has all that so many threads allow. */
  boolean reservePage(int threads) {
    int limit = otherApps + 1 >= AppReadScheduler.MAX_STEPS ? 0 : threads - otherApps;
    return snapshotPages.getAndUpdate(pages -> pages < limit ? pages + 1 : pages) < limit;
  }

  void releasePage() {
    snapshotPages.decrementAndGet();
  }
}
