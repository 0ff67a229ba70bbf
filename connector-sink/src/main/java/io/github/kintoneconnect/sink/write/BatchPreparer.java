package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventBatch;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Brings a route's group to its next plan, by reading only. The writer and the dry run share it.
 */
final class BatchPreparer {
  /**
   * Kintone silently ignores a removed field, so even clean events must not trust a form for ever.
   */
  private static final Duration FORM_LIFE = Duration.ofMinutes(5);

  private static final Duration FORM_LIFE_FOR_BLAME = Duration.ofMinutes(1);
  private static final Duration READ_LIFE = Duration.ofMinutes(2);

  private final List<SinkEvent> events;
  private final FormCache forms;
  private final CurrentRecordReader records;
  private final LookupCheck lookups;
  private final Clock clock;
  private final Function<EventConverter, EventBatch> opener;
  private @Nullable EventBatch group;
  private Instant knownSince;
  private boolean lookupsChecked;

  BatchPreparer(List<SinkEvent> events, RouteReaders readers) {
    this.events = events;
    this.forms = readers.forms();
    this.records = readers.records();
    this.lookups = readers.lookups();
    this.clock = readers.clock();
    this.knownSince = clock.instant();
    this.opener =
        coercer ->
            new EventBatch(
                coercer.layout(),
                events.stream().map(coercer::coerce).toList(),
                readers.rules(),
                readers.stride());
    forms.newGroup();
  }

  /** How many events the next plan is likely to take. */
  int reach() {
    return group == null ? events.size() : group.reach();
  }

  boolean isDone() {
    return group != null && group.pending().isEmpty();
  }

  /** The group, coerced by a form that is recent enough for what it says of the events. */
  EventBatch group() {
    EventBatch open = group;
    if (open == null) {
      try {
        open = opener.apply(forms.within(FORM_LIFE));
      } catch (UnreadableLookupException e) {
        open = opener.apply(forms.fresh(FORM_LIFE));
      }
      group = open;
    }
    boolean hangsOnForm = open.pending().stream().anyMatch(RecordChange::needsFreshForm);
    adopt(open, hangsOnForm ? forms.fresh(FORM_LIFE) : forms.within(FORM_LIFE));
    return open;
  }

  /** Reads the form before an event is blamed, and says whether it had changed. */
  boolean formChangedLately() {
    return group != null && adopt(group, forms.fresh(FORM_LIFE_FOR_BLAME));
  }

  /** Reads the form whatever its age, and says whether it had changed. */
  boolean formChanged() {
    return group != null && adopt(group, forms.read());
  }

  /** Reads the records of the first so many pending events. */
  void read(EventBatch open, int reach) {
    if (clock.instant().isAfter(knownSince.plus(READ_LIFE))) {
      forget();
    }
    records.read(open, reach);
    if (!open.known().missingLookups().isEmpty()
        || (lookups.isWary() && open.pending().size() > WriteRequest.MAX_RECORDS)) {
      findsMissingLookups(open);
    }
  }

  /** Checks the group's lookups unless that is done, and says whether it learnt of a bad one. */
  boolean findsMissingLookups(EventBatch open) {
    boolean found = !lookupsChecked && lookups.run(open);
    lookupsChecked = true;
    if (found) {
      open.forgetRefusals();
    }
    return found;
  }

  /** Has records and lookups read again, since the apps may have changed. */
  void forget() {
    if (group != null) {
      group.known().records().clear();
    }
    lookupsChecked = false;
    knownSince = clock.instant();
  }

  private boolean adopt(EventBatch open, EventConverter coercer) {
    if (coercer.layout().equals(open.layout())) {
      return false;
    }
    open.reform(
        coercer.layout(),
        open.pending().stream().map(change -> coercer.coerce(change.event())).toList());
    forget();
    return true;
  }
}
