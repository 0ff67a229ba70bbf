package io.github.kintoneconnect.sink.plan;

import static io.github.kintoneconnect.sink.plan.EventOutcome.reject;
import static io.github.kintoneconnect.sink.plan.EventOutcome.rejectAsMismatch;
import static io.github.kintoneconnect.sink.plan.EventOutcome.skip;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.compare.FieldComparison;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.FileUpload;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Plays events against what is known of the app, one at a time, and so builds one plan. */
final class WritePlanner {
  private final WritableForm form;
  private final WritePlanSettings settings;
  private final RecordCache cache;
  private final FieldComparison comparison;
  private final UniqueValueTracker uniques;
  private final BulkRequestPacker requests;
  private final Map<String, CurrentRecord> planned = new HashMap<>();
  private final Map<String, FieldValue> newRecord = new HashMap<>();
  private final List<EventOutcome> outcomes = new ArrayList<>();
  private final List<RecordChange> changes;
  private final WriteMerger merger;
  private final ReferenceCheck references;

  WritePlanner(
      WritableForm form,
      WritePlanSettings settings,
      RecordCache cache,
      List<RecordChange> changes,
      int maxRequests,
      ReferenceCheck references) {
    this.references = references;
    this.form = form;
    this.settings = settings;
    this.cache = cache;
    this.changes = changes;
    this.comparison = new FieldComparison(form, cache.contentKeys());
    this.uniques = new UniqueValueTracker(form, cache);
    this.requests = new BulkRequestPacker(settings.recordsPerRequest(), maxRequests);
    for (FormField field : form.form().fields()) {
      FieldValue value = form.defaultOf(field.code());
      if (value != null) {
        newRecord.put(field.code(), value);
      }
    }
    boolean allKnown =
        changes.stream()
            .filter(RecordChange::touchesRecord)
            .allMatch(change -> uniques.areKnownIn(read(change)));
    this.merger = new WriteMerger(form, uniques, requests, allKnown);
  }

  /**
   * Plans as many of the first events as one bulkRequest can finish, and always at least one.
   *
   * @param refusals by an event's place, why Kintone refused it, or null
   */
  WritePlan plan(IntFunction<@Nullable EventRefusal> refusals) {
    for (RecordChange change : changes) {
      EventOutcome outcome = planEvent(change, refusals.apply(outcomes.size()));
      if (outcome == null) {
        break;
      }
      outcomes.add(outcome);
      references.follow(outcome);
      if (outcome.action() == EventOutcome.Action.REJECT && settings.stopsAtRejection()) {
        break;
      }
    }
    return new WritePlan(
        form,
        settings.mode(),
        cache,
        outcomes,
        requests.entries(),
        planned,
        merger.inStrictOrder(),
        outcomes.size() < changes.size() ? changes.get(outcomes.size()) : null);
  }

  private CurrentRecord read(RecordChange change) {
    return settings.mode() == WriteMode.INSERT ? CurrentRecord.ABSENT : cache.of(change.key());
  }

  /** The outcome, or null if the event must wait for the next plan. */
  private @Nullable EventOutcome planEvent(RecordChange change, @Nullable EventRefusal refusal) {
    EventOutcome held = references.ifHeld(change);
    if (held != null) {
      return held;
    }
    return switch (change.kind()) {
      case SKIP, SKIP_DELETION -> skip(change, change.note());
      case REJECT, MISMATCH -> rejectAsMismatch(change, change.note());
      case WRITE, DELETE -> planByCondition(change, refusal);
    };
  }

  private @Nullable EventOutcome planByCondition(
      RecordChange change, @Nullable EventRefusal refusal) {
    CurrentRecord now = planned.getOrDefault(change.key(), read(change));
    WriteCondition.Decision decision = settings.condition().decide(change, now, form);
    EventOutcome outcome =
        switch (decision.action()) {
          case WAIT -> null;
          case SKIP -> skip(change, decision.reason());
          case APPLY, REJECT ->
              change.kind() == RecordChange.Kind.WRITE
                  ? write(change, now, decision, refusal)
                  : delete(change, now, decision, refusal);
        };
    if (outcome == null
        || outcome.action() == EventOutcome.Action.REJECT
        || outcome.action() == EventOutcome.Action.WAIT) {
      return outcome;
    }
    return new EventOutcome(
        change,
        outcome.action(),
        outcome.reason(),
        settings.condition().isConflict(change, now)
            ? EventOutcome.Remark.CONFLICT
            : outcome.remark(),
        decision.action() == WriteCondition.Decision.Action.APPLY ? decision.reason() : "");
  }

  private @Nullable EventOutcome delete(
      RecordChange change,
      CurrentRecord now,
      WriteCondition.Decision decision,
      @Nullable EventRefusal refusal) {
    if (now.isAbsent()) {
      return skip(change, "There is no record to delete.");
    } else if (decision.action() == WriteCondition.Decision.Action.REJECT) {
      return reject(change, decision.reason());
    } else if (refusal != null) {
      return reject(change, refusal.reason());
    }
    return accept(
        change,
        merger.delete(change.key(), decision.revision(), now),
        CurrentRecord.DELETED,
        EventOutcome.Action.DELETE);
  }

  private @Nullable EventOutcome write(
      RecordChange change,
      CurrentRecord now,
      WriteCondition.Decision decision,
      @Nullable EventRefusal refusal) {
    if (now.isAbsent() && settings.mode() == WriteMode.UPDATE) {
      return rejectAsMismatch(change, "No record has this key, and write.mode is update.");
    }
    Optional<String> hiddenTable = hiddenTableWithUnavailableCells(change, now);
    if (hiddenTable.isPresent()) {
      return reject(
          change,
          "Field "
              + UserText.quote(hiddenTable.get())
              + ": the event lacks the values of some columns, and the stored ones cannot be kept because the credentials may not view this subtable.");
    }
    Map<String, FieldValue> wanted =
        comparison.withStoredCells(
            withoutUnreadableFiles(decision.values(), now), now.values(), change.unavailable());
    Map<String, FieldValue> values = new HashMap<>(now.isAbsent() ? newRecord : now.values());
    // A replayed event finds the revision that it raised itself, whatever skip.unchanged says.
    boolean unchanged =
        (settings.skipsUnchanged() || decision.action() == WriteCondition.Decision.Action.REJECT)
            && now.presence() == CurrentRecord.Presence.PRESENT;
    for (Map.Entry<String, FieldValue> field : wanted.entrySet()) {
      FieldValue stored = now.values().get(field.getKey());
      FieldValue sent = comparison.valueToSend(field.getKey(), field.getValue(), stored);
      unchanged = unchanged && comparison.same(field.getKey(), sent, stored);
      values.put(field.getKey(), sent);
    }
    Optional<String> missing = missingRequired(values, now);
    if (missing.isPresent()) {
      return rejectAsMismatch(change, missing.get());
    } else if (unchanged) {
      return skip(change, "The record already has these values.");
    } else if (decision.action() == WriteCondition.Decision.Action.REJECT) {
      return rejectAsMismatch(change, decision.reason());
    }
    EventOutcome refused = references.ifRefused(change, wanted, refusal);
    if (refused != null) {
      return refused;
    }
    Optional<String> problem = uniques.duplicateValue(now.values(), values);
    if (problem.isPresent()) {
      return reject(change, problem.get());
    }
    CurrentRecord after =
        new CurrentRecord(
            CurrentRecord.Presence.PRESENT, now.id(), now.revision(), Map.copyOf(values), true);
    EventOutcome.Action action =
        switch (now.presence()) {
          case ABSENT -> EventOutcome.Action.INSERT;
          case PRESENT -> EventOutcome.Action.UPDATE;
          case UNKNOWN ->
              settings.mode() == WriteMode.UPDATE
                  ? EventOutcome.Action.UPDATE
                  : EventOutcome.Action.UPSERT;
        };
    return accept(
        change,
        merger.write(
            change.key(), WriteCondition.Decision.apply(wanted, decision.revision()), now, after),
        after,
        action);
  }

  private Optional<String> hiddenTableWithUnavailableCells(RecordChange change, CurrentRecord now) {
    return now.isAbsent() || change.unavailable().isEmpty()
        ? Optional.empty()
        : comparison.tablesWithColumns(change.values(), change.unavailable()).stream()
            .filter(code -> !now.values().containsKey(code))
            .findFirst();
  }

  /** Files that cannot be read cannot be kept, so a list with any content missing is not sent. */
  private static Map<String, FieldValue> withoutUnreadableFiles(
      Map<String, FieldValue> values, CurrentRecord now) {
    if (now.isAbsent()) {
      return values;
    }
    Map<String, FieldValue> safe = new LinkedHashMap<>(values);
    boolean removed =
        safe.entrySet()
            .removeIf(
                field ->
                    field.getValue() instanceof FieldValue.Attachments files
                        && !now.values().containsKey(field.getKey())
                        && !files.files().stream().allMatch(FileUpload::hasContent));
    return removed ? safe : values;
  }

  private @Nullable EventOutcome accept(
      RecordChange change,
      @Nullable RecordWrite entry,
      CurrentRecord after,
      EventOutcome.Action action) {
    if (entry == null) {
      return null;
    }
    entry.events.add(outcomes.size());
    if (settings.mode() != WriteMode.INSERT) {
      planned.put(change.key(), after);
    }
    return new EventOutcome(change, action, "");
  }

  private Optional<String> missingRequired(Map<String, FieldValue> merged, CurrentRecord now) {
    for (FormField field : form.required()) {
      FieldValue value = merged.get(field.code());
      if (value != null && value.isEmpty()) {
        return Optional.of(
            "Field "
                + UserText.quote(field.code())
                + (field.constraints().required()
                    ? ": it is required, and "
                    : ": it needs at least "
                        + field.constraints().minLength()
                        + " characters, and ")
                + (now.isAbsent()
                    ? "the event would add a record without it."
                    : "neither the event nor the record has a value."));
      }
    }
    return Optional.empty();
  }
}
