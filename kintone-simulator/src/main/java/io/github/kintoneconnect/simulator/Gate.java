package io.github.kintoneconnect.simulator;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Holds calls until it is opened, for {@link Fault#holdRequest} and {@link Fault#holdResponse}. */
public final class Gate {
  private final CountDownLatch arrival = new CountDownLatch(1);
  private final CountDownLatch opening = new CountDownLatch(1);

  public Gate() {}

  /** Waits until a call has reached the gate. */
  public void awaitArrival(Duration timeout) throws InterruptedException {
    if (!arrival.await(timeout.toNanos(), TimeUnit.NANOSECONDS)) {
      throw new IllegalStateException("No call reached the gate within " + timeout);
    }
  }

  /** Lets the waiting calls and all later ones through. */
  public void open() {
    opening.countDown();
  }

  void pass() {
    arrival.countDown();
    try {
      opening.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
