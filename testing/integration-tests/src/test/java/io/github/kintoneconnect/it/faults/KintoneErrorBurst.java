package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** A series of failed calls to Kintone. */
enum KintoneErrorBurst {
  TOO_MANY_REQUESTS,
  UNAVAILABLE,
  DATABASE_LOCKS,
  CUT_OFF_RESPONSES,
  LOST_RESPONSES,
  CONCURRENT_EDITS,
  MAINTENANCE_MODE;

  /** A burst is counted in calls, not time, so it happens however slow the machine is. */
  private static final int HITS = 4;

  private static final double SHARE = 0.7;

  /** Starts the burst. The result must be polled, and tells when the burst has passed. */
  BooleanSupplier begin(KintoneSimulator kintone, List<MirroredApp> mirrors, Random random) {
    Predicate<ApiCall> source = call -> mirrors.stream().anyMatch(it -> call.touches(it.origin()));
    Predicate<ApiCall> sink = call -> mirrors.stream().anyMatch(it -> call.touches(it.twin()));
    List<Predicate<ApiCall>> all = List.of(source, sink.and(ApiCall::isRead), ApiCall::isWrite);
    return switch (this) {
      case TOO_MANY_REQUESTS -> inject(kintone, Fault.tooManyRequests(), all, random);
      case UNAVAILABLE -> inject(kintone, Fault.html(503), all, random);
      case DATABASE_LOCKS -> inject(kintone, Fault.databaseLocked(), all, random);
      case CUT_OFF_RESPONSES -> inject(kintone, Fault.cutOffResponse(), all, random);
      case LOST_RESPONSES -> inject(kintone, Fault.loseResponse(), all, random);
      case CONCURRENT_EDITS ->
          inject(kintone, Fault.concurrentEdit(), List.of(ApiCall::isWrite), random);
      case MAINTENANCE_MODE -> startMaintenance(kintone, mirrors.get(mirrors.size() - 1));
    };
  }

  private static BooleanSupplier inject(
      KintoneSimulator kintone, Fault fault, List<Predicate<ApiCall>> kindsOfCall, Random random) {
    List<FaultRule> rules =
        kindsOfCall.stream()
            .map(
                calls ->
                    kintone
                        .faults()
                        .on(calls)
                        .withProbability(SHARE, random.nextLong())
                        .times(HITS)
                        .inject(fault))
            .toList();
    return () -> rules.stream().allMatch(rule -> rule.hits() == HITS);
  }

  /**
   * The twin goes first, because the sink calls it only while it gets events. The origin follows
   * once the sink has been refused, and both end once the source has been.
   */
  private static BooleanSupplier startMaintenance(KintoneSimulator kintone, MirroredApp mirror) {
    AtomicBoolean sourceRefused = new AtomicBoolean();
    mirror.twin().startMaintenance();
    FaultRule watching =
        kintone
            .faults()
            .on(call -> call.touches(mirror.twin()) || call.touches(mirror.origin()))
            .inject(
                Fault.after(
                    call -> {
                      if (call.status() == 403 && call.touches(mirror.origin())) {
                        sourceRefused.set(true);
                      } else if (call.status() == 403 && !sourceRefused.get()) {
                        mirror.origin().startMaintenance();
                      }
                    }));
    return () -> {
      if (!sourceRefused.get()) {
        return false;
      }
      watching.clear();
      mirror.origin().endMaintenance();
      mirror.twin().endMaintenance();
      return true;
    };
  }
}
