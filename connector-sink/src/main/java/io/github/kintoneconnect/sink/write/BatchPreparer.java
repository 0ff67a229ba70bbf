package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.event.SinkEvent;
import io.github.kintoneconnect.sink.plan.EventBatch;
import io.github.kintoneconnect.sink.plan.EventOutcome;
import io.github.kintoneconnect.sink.plan.WriteCondition;
import io.github.kintoneconnect.sink.plan.WritePlan;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Brings a route's batch to its next plan, by reading only. The writer and the dry run share it.
 */
final class BatchPreparer {
  /**
   * Kintone silently ignores a removed field, so even clean events must not trust a form for ever.
   */
  private static final Duration MAX_FORM_AGE = Duration.ofMinutes(5);

  private static final Duration MAX_FORM_AGE_FOR_REJECTION = Duration.ofMinutes(1);
  private static final Duration MAX_RECORD_AGE = Duration.ofMinutes(2);

  private final List<SinkEvent> events;
  private final FormCache forms;
  private final CurrentRecordReader records;
  private final LookupCheck lookups;
  private final WriteCondition condition;
  private final boolean waitsForReferences;
  private final Clock clock;
  private final Function<EventConverter, EventBatch> batchFactory;
  private @Nullable EventBatch openBatch;
  private Instant cachedSince;
  private boolean lookupsChecked;

  BatchPreparer(List<SinkEvent> events, RouteReaders readers) {
    this.events = events;
    this.forms = readers.forms();
    this.records = readers.records();
    this.lookups = readers.lookups();
    this.condition = readers.settings().condition();
    this.waitsForReferences = readers.settings().referenceWait().isEnabled();
    this.clock = readers.clock();
    this.cachedSince = clock.instant();
    this.batchFactory =
        converter ->
            new EventBatch(
                converter.form(),
                events.stream().map(event -> convert(converter, event)).toList(),
                readers.settings(),
                readers.adaptiveSize());
    forms.newBatch();
  }

  /** How many events the next plan is likely to take. */
  int eventsForNextPlan() {
    return openBatch == null ? events.size() : openBatch.eventsForNextPlan();
  }

  boolean isDone() {
    return openBatch != null && openBatch.pending().isEmpty();
  }

  /** The batch, converted by a form that is recent enough for what it says of the events. */
  EventBatch convertEvents() {
    EventBatch batch = openBatch;
    if (batch == null) {
      try {
        batch = batchFactory.apply(forms.within(MAX_FORM_AGE));
      } catch (UnreadableLookupException e) {
        batch = batchFactory.apply(forms.fresh(MAX_FORM_AGE));
      }
      openBatch = batch;
    }
    boolean dependsOnForm = batch.pending().stream().anyMatch(RecordChange::needsFreshForm);
    useForm(batch, dependsOnForm ? forms.fresh(MAX_FORM_AGE) : forms.within(MAX_FORM_AGE));
    return batch;
  }

  /** Reads the form before an event is rejected, and says whether it had changed. */
  boolean formChangedLately() {
    return openBatch != null && useForm(openBatch, forms.fresh(MAX_FORM_AGE_FOR_REJECTION));
  }

  /** Reads the form whatever its age, and says whether it had changed. */
  boolean formChanged() {
    return openBatch != null && useForm(openBatch, forms.read());
  }

  /** Reads the records of the first so many pending events. */
  void readCurrentRecords(EventBatch batch, int eventCount) {
    if (clock.instant().isAfter(cachedSince.plus(MAX_RECORD_AGE))) {
      forget();
    }
    records.read(batch, eventCount);
    if (!batch.cache().missingLookups().isEmpty()
        || (lookups.foundMissingValuesLately()
            && (waitsForReferences || batch.pending().size() > WriteRequest.MAX_RECORDS))) {
      checkLookups(batch);
    }
  }

  /**
   * A plan of the first event alone, if that must wait. The records of the events behind it then
   * need not be read, which would take several requests at each try.
   */
  Optional<WritePlan> planIfFirstEventWaits(EventBatch batch, int eventCount) {
    if (!waitsForReferences
        || eventCount <= Query.MAX_LIMIT
        || batch.eventsInLostPlans() > 0
        || batch.isHeld(batch.pending().get(0))) {
      return Optional.empty();
    }
    readCurrentRecords(batch, 1);
    return Optional.of(batch.plan(1, 1))
        .filter(plan -> plan.outcomes().get(0).action() == EventOutcome.Action.WAIT);
  }

  /** Checks the batch's lookups unless that is done, and says whether it learnt of a bad one. */
  boolean checkLookups(EventBatch batch) {
    boolean found = !lookupsChecked && lookups.run(batch);
    lookupsChecked = true;
    if (found) {
      batch.forgetRefusals();
    }
    return found;
  }

  /** Has records and lookups read again, since the apps may have changed. */
  void forget() {
    if (openBatch != null) {
      openBatch.cache().records().clear();
    }
    lookupsChecked = false;
    cachedSince = clock.instant();
  }

  private RecordChange convert(EventConverter converter, SinkEvent event) {
    return condition.decideBeforeConverting(event).orElseGet(() -> converter.convert(event));
  }

  private boolean useForm(EventBatch batch, EventConverter converter) {
    if (converter.form().equals(batch.form())) {
      return false;
    }
    batch.restartWithForm(
        converter.form(),
        batch.pending().stream().map(change -> convert(converter, change.event())).toList());
    forget();
    return true;
  }
}
