package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.sink.config.LostResponseMode;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.WritePlan;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.connect.errors.ConnectException;
import org.jspecify.annotations.Nullable;

/**
 * Writes one route's groups, a step at a time. A step makes at most one write and never sleeps.
 * Steps may run on another thread; while one does, only {@link #isSafeToReplay} may be called.
 */
public final class RouteWriter {
  /** How often a record that changed since it was read is read again before an event is blamed. */
  private static final int REREADS = 3;

  private final TargetApp destination;
  private final SinkConfig config;
  private final RequestThrottle pacer;
  private final WriteMetrics metrics;
  private final RouteReaders readers;
  private final MismatchLimit mismatches;
  private @Nullable BatchPreparer preparation;
  private int conflicts;
  private volatile boolean sendingRejections;

  public RouteWriter(
      TargetApp destination,
      SinkConfig config,
      WritePlanSettings rules,
      RequestThrottle pacer,
      WriteMetrics metrics,
      Clock clock,
      Consumer<String> warnings) {
    this.destination = destination;
    this.config = config;
    this.pacer = pacer;
    this.metrics = metrics;
    this.readers = RouteReaders.of(destination, config, rules, clock, warnings);
    this.mismatches =
        new MismatchLimit(rules.stopsAtRejection() ? 0 : config.maxConsecutiveMismatches());
  }

  public boolean hasGroup() {
    return preparation != null;
  }

  public void open(List<SinkEvent> events) {
    preparation = new BatchPreparer(events, readers);
  }

  public void abandon() {
    preparation = null;
  }

  /** About how many requests the next step takes, where {@code buffered} events wait. */
  public int expectedRequests(int buffered) {
    int reach =
        preparation != null ? preparation.reach() : Math.min(buffered, readers.stride().events());
    return requestsFor(probing(Math.min(reach, config.groupSize())), config);
  }

  /** The reads and writes of so many clean events with distinct keys. */
  public static int requestsFor(int events, SinkConfig config) {
    int reads =
        config.mode() == WriteMode.INSERT ? 0 : (events + Query.MAX_LIMIT - 1) / Query.MAX_LIMIT;
    return reads + (events + config.batchSize() - 1) / config.batchSize();
  }

  /** Whether the running step's events would fare the same if they were delivered again. */
  public boolean isSafeToReplay() {
    return config.mode() != WriteMode.INSERT && !sendingRejections;
  }

  /**
   * Takes the open group a step further.
   *
   * @return the verdicts on its next events, which are final; none after a rollback or an outage
   * @throws ConnectException or {@link SettingException} if a person must act
   */
  public List<EventOutcome> step() {
    BatchPreparer open = Objects.requireNonNull(preparation);
    sendingRejections = false;
    try {
      return attempt(open);
    } catch (RequestPermit.HaltException e) {
      return List.of();
    } catch (UnreadableLookupException e) {
      throw e.blame(destination.route());
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.RETRIABLE && e.kind() != FailureKind.OUTCOME_UNKNOWN) {
        throw config.common().blame(destination.route().app(), e);
      }
      open.forget();
      pacer.backOff(String.valueOf(e.getMessage()));
      return List.of();
    }
  }

  private List<EventOutcome> attempt(BatchPreparer open) {
    EventBatch group = open.group();
    int reach = probing(group.reach());
    try {
      open.read(group, Math.max(reach, group.reachOfLostPlans()));
      Optional<WritePlan> found = group.findLostPlan();
      if (found.isPresent()) {
        return settle(group, found.get());
      }
      int requests = destination.gate().admit(pacer.inOutage() ? 1 : config.maxRequests());
      WritePlan plan = group.plan(reach, requests);
      if (plan.rejectsAny()) {
        if (open.formChangedLately()) {
          return List.of();
        }
        int allowed = mismatches.allowed(plan.verdicts(), group.layout().app());
        plan = allowed < plan.verdicts().size() ? group.plan(allowed, requests) : plan;
      }
      return send(open, group, plan) ? settle(group, plan) : List.of();
    } catch (KintoneException e) {
      // A key that was renamed or is no longer unique shows first as a bad request.
      if ((e.reason() == FailureReason.QUERY || e.reason() == FailureReason.REQUEST)
          && open.formChanged()) {
        return List.of();
      }
      throw e;
    }
  }

  /** During an outage each try is one request, so that waiting does not use up the budget. */
  private int probing(int events) {
    return pacer.inOutage() ? Math.min(events, config.batchSize()) : events;
  }

  private boolean send(BatchPreparer open, EventBatch group, WritePlan plan) {
    if (plan.requestCount() == 0) {
      return true;
    }
    try {
      sendingRejections = plan.rejectsAny();
      List<WriteRequest> writes = plan.writes(new FileUploader(destination.app(), plan));
      if (destination.gate().admit(writes.size()) < writes.size()) {
        return false;
      }
      destination.app().write(writes);
      return true;
    } catch (KintoneException e) {
      if (e.kind() == FailureKind.RECORD) {
        metrics.rolledBack();
        pacer.recovered();
        refused(open, group, plan, e);
        return false;
      } else if (e.kind() == FailureKind.OUTCOME_UNKNOWN) {
        lost(group, plan, e);
      }
      throw e;
    }
  }

  private void refused(
      BatchPreparer open, EventBatch group, WritePlan plan, KintoneException failure) {
    if (open.formChangedLately()) {
      return;
    }
    boolean changedSinceRead =
        failure.reason() == FailureReason.STALE_REVISION
            || failure.reason() == FailureReason.NO_SUCH_RECORD
            || failure.reason() == FailureReason.NO_SUCH_FILE;
    boolean addedSinceRead =
        config.sync().isPresent()
            && failure.error().stream()
                .flatMap(error -> error.inputErrors().stream())
                .anyMatch(input -> input.field().equals(group.layout().key()));
    if ((changedSinceRead || addedSinceRead)
        && !group.known().records().isEmpty()
        && conflicts++ < REREADS) {
      open.forget();
    } else if (config.sync().isPresent()
        && failure.reason() != FailureReason.NO_SUCH_FILE
        && changedSinceRead) {
      // The event is not at fault, and giving it up would leave the two apps different.
      open.forget();
      group.narrow(plan);
      pacer.backOff(
          "People keep changing records between their reading and writing. "
              + failure.getMessage());
    } else if (failure.reason() != FailureReason.LOOKUP || !open.findsMissingLookups(group)) {
      group.refused(plan, failure);
      if (failure.reason() == FailureReason.NO_SUCH_RECORD) {
        // Deleting a record that is gone succeeds, which only a read can show.
        open.forget();
      }
    }
  }

  private void lost(EventBatch group, WritePlan plan, KintoneException failure) {
    if (config.mode() != WriteMode.INSERT) {
      group.lost(plan);
    } else if (config.lostResponse() == LostResponseMode.FAIL) {
      String ranges =
          plan.verdicts().stream()
              .map(verdict -> verdict.change().event())
              .collect(Collectors.groupingBy(SinkEvent::partition))
              .values()
              .stream()
              .map(
                  events ->
                      events.get(0).position() + " to " + events.get(events.size() - 1).offset())
              .collect(Collectors.joining(", "));
      throw new ConnectException(
          "App "
              + group.layout().app()
              + " may or may not have added "
              + plan.records()
              + " records, all or none, from "
              + ranges
              + ". Restarting the task sends them again, so look in the app first, and move the offsets past them if they are there."
              + " write.mode=upsert avoids this; "
              + SinkSettings.INSERT_LOST_RESPONSE
              + "=resend accepts duplicates. "
              + failure.getMessage(),
          failure);
    }
  }

  private List<EventOutcome> settle(EventBatch group, WritePlan plan) {
    group.committed(plan);
    metrics.committed(plan.records());
    mismatches.settled(plan.verdicts());
    pacer.recovered();
    conflicts = 0;
    if (group.pending().isEmpty()) {
      preparation = null;
    }
    return plan.verdicts();
  }
}
