package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.event.Event;
import io.github.kintoneconnect.sink.plan.Group;
import io.github.kintoneconnect.sink.plan.Plan;
import io.github.kintoneconnect.sink.plan.Rules;
import io.github.kintoneconnect.sink.plan.Verdict;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Plans events as the writer does, and sends nothing. */
public final class Rehearsal {
  private Rehearsal() {}

  /** The verdict on each event, as far as the form and reading can tell. */
  public static List<Verdict> of(
      List<Event> events, Destination destination, SinkConfig config, Consumer<String> warnings) {
    // The app never gets the rehearsed writes, so nothing may age and be read again.
    Clock stopped = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
    Preparation preparation =
        new Preparation(
            events,
            RouteReaders.of(destination, config, Rules.of(config, false), stopped, warnings));
    Group group = preparation.group();
    preparation.read(group, events.size());
    preparation.findsMissingLookups(group);
    List<Verdict> verdicts = new ArrayList<>();
    while (!preparation.isDone()) {
      Plan plan = group.plan(group.pending().size(), Integer.MAX_VALUE);
      group.rehearsed(plan);
      verdicts.addAll(plan.verdicts());
    }
    return verdicts;
  }
}
