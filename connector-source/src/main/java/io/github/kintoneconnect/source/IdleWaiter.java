package io.github.kintoneconnect.source;

import java.time.Duration;

/**
 * How a task passes the time when it has nothing to do. Tests and benchmarks move a clock instead.
 */
public interface IdleWaiter {
  /** Waits for at most the time until the task's next request. It may return sooner. */
  void await(Duration untilNextRequest) throws InterruptedException;
}
