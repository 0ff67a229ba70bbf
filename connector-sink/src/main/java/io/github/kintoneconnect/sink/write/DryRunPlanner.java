package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.WritePlan;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** Plans events as the writer does, and sends nothing. */
public final class DryRunPlanner {
  private DryRunPlanner() {}

  /** The outcome on each event, as far as the form and reading can tell. */
  public static List<EventOutcome> of(
      List<SinkEvent> events, TargetApp target, SinkConfig config, Consumer<String> warnings) {
    // The app never gets the planned writes, so nothing may age and be read again.
    Clock stopped = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
    WritePlanSettings settings = RouteWriter.planSettings(config, target.route(), false);
    BatchPreparer preparer =
        new BatchPreparer(events, RouteReaders.of(target, config, settings, stopped, warnings));
    EventBatch batch = preparer.convertEvents();
    LookupKeyCheck.warnings(batch.form().form(), app -> target.forOneCall(app).form())
        .forEach(warnings);
    preparer.readCurrentRecords(batch, events.size());
    preparer.checkLookups(batch);
    IdentityHashMap<SinkEvent, EventOutcome> outcomes = new IdentityHashMap<>();
    while (!batch.pending().isEmpty()) {
      int tried = batch.pending().size();
      List<RecordChange> waiting = planAll(batch, outcomes);
      // Nothing arrives during a dry run, so only its own later events can end a wait.
      if (waiting.size() == tried) {
        waiting.forEach(change -> settings.referenceWait().expire(change.event()));
      }
      batch.restartWithWaiting(waiting);
    }
    return events.stream().map(event -> Objects.requireNonNull(outcomes.get(event))).toList();
  }

  /** Notes the outcome of each pending event, and returns those that wait. */
  private static List<RecordChange> planAll(
      EventBatch batch, IdentityHashMap<SinkEvent, EventOutcome> outcomes) {
    List<RecordChange> waiting = new ArrayList<>();
    while (!batch.pending().isEmpty()) {
      WritePlan plan = batch.plan(batch.pending().size(), Integer.MAX_VALUE);
      batch.assumeCommitted(plan);
      for (EventOutcome outcome : plan.outcomes()) {
        outcomes.put(outcome.change().event(), outcome);
        if (outcome.action() == EventOutcome.Action.WAIT) {
          waiting.add(outcome.change());
        }
      }
    }
    return waiting;
  }
}
