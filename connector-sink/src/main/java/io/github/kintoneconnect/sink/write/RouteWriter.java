package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.error.Reason;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.write.Write;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.pacing.Pacer;
import io.github.kintoneconnect.sink.coerce.UnreadableLookupException;
import io.github.kintoneconnect.sink.config.LostResponse;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.event.Event;
import io.github.kintoneconnect.sink.plan.Group;
import io.github.kintoneconnect.sink.plan.Plan;
import io.github.kintoneconnect.sink.plan.Rules;
import io.github.kintoneconnect.sink.plan.Verdict;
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

  private final Destination destination;
  private final SinkConfig config;
  private final Pacer pacer;
  private final WriteMetrics metrics;
  private final RouteReaders readers;
  private final MismatchLimit mismatches;
  private @Nullable Preparation preparation;
  private int conflicts;
  private volatile boolean sendingRejections;

  public RouteWriter(
      Destination destination,
      SinkConfig config,
      Rules rules,
      Pacer pacer,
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

  public void open(List<Event> events) {
    preparation = new Preparation(events, readers);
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
  public List<Verdict> step() {
    Preparation open = Objects.requireNonNull(preparation);
    sendingRejections = false;
    try {
      return attempt(open);
    } catch (Gate.HaltException e) {
      return List.of();
    } catch (UnreadableLookupException e) {
      throw e.blame(destination.route());
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.PASSING && e.kind() != FailureKind.OUTCOME_UNKNOWN) {
        throw config.common().blame(destination.route().app(), e);
      }
      open.forget();
      pacer.backOff(String.valueOf(e.getMessage()));
      return List.of();
    }
  }

  private List<Verdict> attempt(Preparation open) {
    Group group = open.group();
    int reach = probing(group.reach());
    try {
      open.read(group, Math.max(reach, group.reachOfLostPlans()));
      Optional<Plan> found = group.findLostPlan();
      if (found.isPresent()) {
        return settle(group, found.get());
      }
      int requests = destination.gate().admit(pacer.inOutage() ? 1 : config.maxRequests());
      Plan plan = group.plan(reach, requests);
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
      if ((e.reason() == Reason.QUERY || e.reason() == Reason.REQUEST) && open.formChanged()) {
        return List.of();
      }
      throw e;
    }
  }

  /** During an outage each try is one request, so that waiting does not use up the budget. */
  private int probing(int events) {
    return pacer.inOutage() ? Math.min(events, config.batchSize()) : events;
  }

  private boolean send(Preparation open, Group group, Plan plan) {
    if (plan.requestCount() == 0) {
      return true;
    }
    try {
      sendingRejections = plan.rejectsAny();
      List<Write> writes = plan.writes(new Uploader(destination.app(), plan));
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

  private void refused(Preparation open, Group group, Plan plan, KintoneException failure) {
    if (open.formChangedLately()) {
      return;
    }
    boolean changedSinceRead =
        failure.reason() == Reason.STALE_REVISION
            || failure.reason() == Reason.NO_SUCH_RECORD
            || failure.reason() == Reason.NO_SUCH_FILE;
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
        && failure.reason() != Reason.NO_SUCH_FILE
        && changedSinceRead) {
      // The event is not at fault, and giving it up would leave the two apps different.
      open.forget();
      group.narrow(plan);
      pacer.backOff(
          "People keep changing records between their reading and writing. "
              + failure.getMessage());
    } else if (failure.reason() != Reason.LOOKUP || !open.findsMissingLookups(group)) {
      group.refused(plan, failure);
      if (failure.reason() == Reason.NO_SUCH_RECORD) {
        // Deleting a record that is gone succeeds, which only a read can show.
        open.forget();
      }
    }
  }

  private void lost(Group group, Plan plan, KintoneException failure) {
    if (config.mode() != WriteMode.INSERT) {
      group.lost(plan);
    } else if (config.lostResponse() == LostResponse.FAIL) {
      String ranges =
          plan.verdicts().stream()
              .map(verdict -> verdict.change().event())
              .collect(Collectors.groupingBy(Event::partition))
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

  private List<Verdict> settle(Group group, Plan plan) {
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
