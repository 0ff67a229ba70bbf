package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The next events of a batch, with as many keys as one query takes.
 *
 * @param keys each in its one spelling
 */
record RefreshGroup(LookupForms.Version forms, List<RecordChange> changes, Set<String> keys) {
  static RefreshGroup firstOf(List<SinkEvent> events, LookupForms.Version forms) {
    List<RecordChange> changes = new ArrayList<>();
    Set<String> keys = new LinkedHashSet<>();
    for (int i = 0; i < events.size() && keys.size() < Query.MAX_LIMIT; i++) {
      RecordChange change = forms.keys().read(events.get(i));
      changes.add(change);
      if (change.kind() == RecordChange.Kind.WRITE) {
        keys.add(forms.lookup().spelling(change.key()));
      }
    }
    return new RefreshGroup(forms, changes, keys);
  }

  List<EventOutcome> outcomes(RefreshTally tally, StaleRecordFinder finder) {
    List<EventOutcome> outcomes = new ArrayList<>();
    changes.forEach(change -> outcomes.add(tally.takeOutcome(change, forms.lookup(), finder)));
    return outcomes;
  }
}
