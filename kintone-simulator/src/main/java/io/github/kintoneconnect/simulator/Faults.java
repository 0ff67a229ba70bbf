package io.github.kintoneconnect.simulator;

import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/**
 * The fault rules in force. They apply in the order of injection; one that answers a call hides it
 * from the later ones.
 */
public final class Faults {
  private final List<FaultRule> rules = new CopyOnWriteArrayList<>();

  Faults() {}

  /** Begins a rule for the calls that match. It takes effect with {@link FaultRule#inject}. */
  public FaultRule on(Predicate<ApiCall> calls) {
    return new FaultRule(rules, calls);
  }

  public FaultRule onAnyCall() {
    return on(call -> true);
  }

  /** Ends all rules. */
  public void clear() {
    rules.clear();
  }

  /** Consults each rule only when the call gets as far as it. */
  Iterator<Fault> matching(ApiCall call) {
    return rules.stream().flatMap(rule -> rule.strike(call).stream()).iterator();
  }
}
