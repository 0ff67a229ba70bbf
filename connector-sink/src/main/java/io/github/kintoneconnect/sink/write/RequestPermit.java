package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.common.throttle.RequestBudget;

/** Is asked before each counted call, and stops a write that is no longer wanted or affordable. */
public final class RequestPermit {
  private final RequestBudget budget;
  private volatile boolean closed;

  /** Ends a write early. What it has learnt is kept for the next. */
  static final class DeniedException extends RuntimeException {
    DeniedException() {
      super(null, null, false, false);
    }
  }

  public RequestPermit(RequestBudget budget) {
    this.budget = budget;
  }

  /** Lets the running call finish, and admits no other. */
  public void close() {
    closed = true;
  }

  public void open() {
    closed = false;
  }

  /** How many of the wanted requests may go now, which is at least one. */
  public int acquire(int wanted) {
    long remaining = budget.remaining();
    if (closed || remaining == 0) {
      throw new DeniedException();
    }
    return (int) Math.min(wanted, remaining);
  }
}
