package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.WritePlan;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Plans events as the writer does, and sends nothing. */
public final class DryRunPlanner {
  private DryRunPlanner() {}

  /** The verdict on each event, as far as the form and reading can tell. */
  public static List<EventOutcome> of(
      List<SinkEvent> events, TargetApp destination, SinkConfig config, Consumer<String> warnings) {
    // The app never gets the rehearsed writes, so nothing may age and be read again.
    Clock stopped = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
    BatchPreparer preparation =
        new BatchPreparer(
            events,
            RouteReaders.of(
                destination, config, WritePlanSettings.of(config, false), stopped, warnings));
    EventBatch group = preparation.group();
    preparation.read(group, events.size());
    preparation.findsMissingLookups(group);
    List<EventOutcome> verdicts = new ArrayList<>();
    while (!preparation.isDone()) {
      WritePlan plan = group.plan(group.pending().size(), Integer.MAX_VALUE);
      group.rehearsed(plan);
      verdicts.addAll(plan.verdicts());
    }
    return verdicts;
  }
}
