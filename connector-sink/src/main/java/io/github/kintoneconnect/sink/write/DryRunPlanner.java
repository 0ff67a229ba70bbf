package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.WritePlan;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Plans events as the writer does, and sends nothing. */
public final class DryRunPlanner {
  private DryRunPlanner() {}

  /** The outcome on each event, as far as the form and reading can tell. */
  public static List<EventOutcome> of(
      List<SinkEvent> events, TargetApp target, SinkConfig config, Consumer<String> warnings) {
    // The app never gets the planned writes, so nothing may age and be read again.
    Clock stopped = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
    BatchPreparer preparer =
        new BatchPreparer(
            events,
            RouteReaders.of(
                target,
                config,
                RouteWriter.planSettings(config, target.route(), false),
                stopped,
                warnings));
    EventBatch batch = preparer.convertEvents();
    LookupKeyCheck.warnings(batch.form().form(), app -> target.forOneCall(app).form())
        .forEach(warnings);
    preparer.readCurrentRecords(batch, events.size());
    preparer.checkLookups(batch);
    List<EventOutcome> outcomes = new ArrayList<>();
    while (!preparer.isDone()) {
      WritePlan plan = batch.plan(batch.pending().size(), Integer.MAX_VALUE);
      batch.assumeCommitted(plan);
      outcomes.addAll(plan.outcomes());
    }
    return outcomes;
  }
}
