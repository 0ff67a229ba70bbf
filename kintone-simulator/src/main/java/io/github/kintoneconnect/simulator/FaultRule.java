package io.github.kintoneconnect.simulator;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** When a fault strikes. Unless narrowed, that is every matching call until the rule is cleared. */
public final class FaultRule {
  private final List<FaultRule> active;
  private final Predicate<ApiCall> calls;
  private @Nullable Fault fault;
  private Random random = new Random(0);
  private double probability = 1;
  private int limit = Integer.MAX_VALUE;
  private int toSkip;
  private int hits;

  FaultRule(List<FaultRule> active, Predicate<ApiCall> calls) {
    this.active = active;
    this.calls = calls;
  }

  public synchronized FaultRule times(int count) {
    limit = count;
    return this;
  }

  public FaultRule once() {
    return times(1);
  }

  /** Lets this many matching calls through first. */
  public synchronized FaultRule skipping(int count) {
    toSkip = count;
    return this;
  }

  public synchronized FaultRule withProbability(double share, long seed) {
    probability = share;
    random = new Random(seed);
    return this;
  }

  /** Puts the rule in force. */
  public synchronized FaultRule inject(Fault what) {
    if (fault != null) {
      throw new IllegalStateException("A rule has one fault: begin another with Faults.on");
    }
    fault = what;
    active.add(this);
    return this;
  }

  /** How often the fault has struck. */
  public synchronized int hits() {
    return hits;
  }

  public void clear() {
    active.remove(this);
  }

  Optional<Fault> strike(ApiCall call) {
    return calls.test(call) ? draw() : Optional.empty();
  }

  private synchronized Optional<Fault> draw() {
    if (toSkip > 0) {
      toSkip--;
      return Optional.empty();
    }
    if (hits >= limit || random.nextDouble() >= probability) {
      return Optional.empty();
    }
    if (++hits == limit) {
      clear();
    }
    return Optional.ofNullable(fault);
  }
}
