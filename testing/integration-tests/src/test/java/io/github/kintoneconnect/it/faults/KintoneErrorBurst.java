package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A spell of bad answers from Kintone. */
enum KintoneErrorBurst {
  TOO_MANY_REQUESTS,
  UNAVAILABLE,
  DATABASE_LOCKS,
  CUT_OFF_RESPONSES,
  LOST_RESPONSES;

  /** A storm is counted in calls, not time, so it strikes however slow the machine is. */
  private static final int HITS = 4;

  private static final double SHARE = 0.7;

  private Fault fault() {
    return switch (this) {
      case TOO_MANY_REQUESTS -> Fault.tooManyRequests();
      case UNAVAILABLE -> Fault.html(503);
      case DATABASE_LOCKS -> Fault.databaseLocked();
      case CUT_OFF_RESPONSES -> Fault.cutOffResponse();
      case LOST_RESPONSES -> Fault.loseResponse();
    };
  }

  /** Starts on the source's reads, the sink's reads and its writes. Tells when it has passed. */
  BooleanSupplier begin(KintoneSimulator kintone, List<MirroredApp> mirrors, Random random) {
    Predicate<ApiCall> source = call -> mirrors.stream().anyMatch(it -> call.touches(it.origin()));
    List<FaultRule> rules =
        Stream.<Predicate<ApiCall>>of(
                source, source.negate().and(ApiCall::isRead), ApiCall::isWrite)
            .map(
                calls ->
                    kintone
                        .faults()
                        .on(calls)
                        .withProbability(SHARE, random.nextLong())
                        .times(HITS)
                        .inject(fault()))
            .toList();
    return () -> rules.stream().allMatch(rule -> rule.hits() == HITS);
  }
}
