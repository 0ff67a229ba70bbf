package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.write.TargetApp;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Finds stale records as {@link LookupRefreshWriter} does, and writes none. */
public final class LookupRefreshDryRun {
  private LookupRefreshDryRun() {}

  /** The outcome of each event, as far as reading can tell. */
  public static List<EventOutcome> of(
      List<SinkEvent> events, TargetApp target, SinkConfig config, Consumer<String> warnings) {
    LookupForms.Version forms = new LookupForms(target, config, Clock.systemUTC()).read();
    Set<String> distinctWarnings = new LinkedHashSet<>();
    Set<String> refreshedKeys = new HashSet<>();
    List<EventOutcome> outcomes = new ArrayList<>();
    while (outcomes.size() < events.size()) {
      RefreshGroup group =
          RefreshGroup.firstOf(events.subList(outcomes.size(), events.size()), forms);
      StaleRecordFinder finder =
          new StaleRecordFinder(forms.lookup(), group.keys(), target, distinctWarnings::add);
      RefreshTally tally = new RefreshTally();
      while (!finder.isDone()) {
        for (StaleRecord record : finder.staleAmong(finder.nextPage())) {
          record.keys().removeAll(refreshedKeys);
          tally.refreshed(record);
        }
      }
      refreshedKeys.addAll(group.keys());
      outcomes.addAll(group.outcomes(tally, finder));
    }
    distinctWarnings.forEach(warnings);
    return outcomes;
  }
}
