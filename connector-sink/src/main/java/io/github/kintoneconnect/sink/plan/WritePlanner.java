package io.github.kintoneconnect.sink.plan;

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
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Plays events against what is known of the app, one at a time, and so builds one plan. */
final class WritePlanner {
  private final WritableForm layout;
  private final WritePlanSettings rules;
  private final RecordCache known;
  private final FieldComparison comparison;
  private final UniqueValueTracker uniques;
  private final BulkRequestPacker requests;
  private final Map<String, CurrentRecord> planned = new HashMap<>();
  private final Map<String, FieldValue> newRecord = new HashMap<>();
  private final List<EventOutcome> verdicts = new ArrayList<>();
  private final List<RecordChange> changes;
  private final WriteMerger schedule;

  WritePlanner(
      WritableForm layout,
      WritePlanSettings rules,
      RecordCache known,
      List<RecordChange> changes,
      int maxRequests) {
    this.layout = layout;
    this.rules = rules;
    this.known = known;
    this.changes = changes;
    this.comparison = new FieldComparison(layout, known.contentKeys());
    this.uniques = new UniqueValueTracker(layout, known);
    this.requests = new BulkRequestPacker(rules.batchSize(), maxRequests);
    for (FormField field : layout.form().fields()) {
      FieldValue value = layout.defaultOf(field.code());
      if (value != null) {
        newRecord.put(field.code(), value);
      }
    }
    boolean allKnown =
        changes.stream()
            .filter(RecordChange::touchesRecord)
            .allMatch(change -> uniques.areKnownIn(read(change)));
    this.schedule = new WriteMerger(layout, uniques, requests, allKnown);
  }

  /**
   * Plans as many of the first events as one bulkRequest can settle, and always at least one.
   *
   * @param refusals by an event's place, why Kintone refused it, or null
   */
  WritePlan plan(IntFunction<@Nullable String> refusals) {
    for (RecordChange change : changes) {
      EventOutcome verdict = judge(change, refusals.apply(verdicts.size()));
      if (verdict == null) {
        break;
      }
      verdicts.add(verdict);
      if (verdict.action() == EventOutcome.Action.REJECT && rules.stopsAtRejection()) {
        break;
      }
    }
    return new WritePlan(
        layout,
        rules.mode(),
        known,
        verdicts,
        requests.entries(),
        planned,
        schedule.inStrictOrder());
  }

  private CurrentRecord read(RecordChange change) {
    return rules.mode() == WriteMode.INSERT ? CurrentRecord.ABSENT : known.of(change.key());
  }

  /** The verdict, or null if the event must wait for the next plan. */
  private @Nullable EventOutcome judge(RecordChange change, @Nullable String refusal) {
    return switch (change.kind()) {
      case SKIP, SKIP_DELETION -> skip(change, change.note());
      case REJECT, MISMATCH -> misfit(change, change.note());
      case WRITE, DELETE -> {
        CurrentRecord now = planned.getOrDefault(change.key(), read(change));
        EventOutcome verdict = guarded(change, now, refusal);
        yield verdict != null
                && verdict.action() != EventOutcome.Action.REJECT
                && rules.guard().isConflict(change, now)
            ? new EventOutcome(
                change, verdict.action(), verdict.reason(), EventOutcome.Remark.CONFLICT)
            : verdict;
      }
    };
  }

  private @Nullable EventOutcome guarded(
      RecordChange change, CurrentRecord now, @Nullable String refusal) {
    WriteCondition.Ruling ruling = rules.guard().rule(change, now);
    if (ruling instanceof WriteCondition.Wait) {
      return null;
    } else if (ruling instanceof WriteCondition.Skip skip) {
      return skip(change, skip.reason());
    }
    return change.kind() == RecordChange.Kind.WRITE
        ? write(change, now, ruling, refusal)
        : delete(change, now, ruling, refusal);
  }

  private @Nullable EventOutcome delete(
      RecordChange change,
      CurrentRecord now,
      WriteCondition.Ruling ruling,
      @Nullable String refusal) {
    if (now.isAbsent()) {
      return skip(change, "There is no record to delete.");
    } else if (ruling instanceof WriteCondition.Reject reject) {
      return reject(change, reject.reason());
    } else if (refusal != null) {
      return reject(change, refusal);
    }
    return accept(
        change,
        schedule.delete(change.key(), ((WriteCondition.Apply) ruling).revision(), now),
        CurrentRecord.DELETED,
        EventOutcome.Action.DELETE);
  }

  private @Nullable EventOutcome write(
      RecordChange change,
      CurrentRecord now,
      WriteCondition.Ruling ruling,
      @Nullable String refusal) {
    if (now.isAbsent() && rules.mode() == WriteMode.UPDATE) {
      return misfit(change, "No record has this key, and write.mode is update.");
    }
    Map<String, FieldValue> wanted =
        sparingUnseenFiles(
            ruling instanceof WriteCondition.Apply apply ? apply.values() : change.values(), now);
    Map<String, FieldValue> values = new HashMap<>(now.isAbsent() ? newRecord : now.values());
    // A replayed event finds the revision that it raised itself, whatever skip.unchanged says.
    boolean unchanged =
        (rules.skipsUnchanged() || ruling instanceof WriteCondition.Reject)
            && now.presence() == CurrentRecord.Presence.PRESENT;
    for (Map.Entry<String, FieldValue> field : wanted.entrySet()) {
      FieldValue stored = now.values().get(field.getKey());
      FieldValue sent = comparison.keeping(field.getKey(), field.getValue(), stored);
      unchanged = unchanged && comparison.same(field.getKey(), sent, stored);
      values.put(field.getKey(), sent);
    }
    Optional<String> missing = missingRequired(values, now);
    if (missing.isPresent()) {
      return misfit(change, missing.get());
    } else if (unchanged) {
      return skip(change, "The record already has these values.");
    } else if (ruling instanceof WriteCondition.Reject reject) {
      return misfit(change, reject.reason());
    }
    Optional<String> problem =
        Optional.ofNullable(refusal)
            .or(() -> missingLookup(wanted))
            .or(() -> uniques.clash(now.values(), values));
    if (problem.isPresent()) {
      return reject(change, problem.get());
    }
    CurrentRecord after =
        new CurrentRecord(CurrentRecord.Presence.PRESENT, now.id(), now.revision(), values, true);
    EventOutcome.Action action =
        switch (now.presence()) {
          case ABSENT -> EventOutcome.Action.INSERT;
          case PRESENT -> EventOutcome.Action.UPDATE;
          case UNKNOWN ->
              rules.mode() == WriteMode.UPDATE
                  ? EventOutcome.Action.UPDATE
                  : EventOutcome.Action.UPSERT;
        };
    return accept(
        change,
        schedule.write(
            change.key(),
            new WriteCondition.Apply(wanted, ((WriteCondition.Apply) ruling).revision()),
            now,
            after),
        after,
        action);
  }

  /** Files that cannot be read cannot be kept, so a list with any content missing is not sent. */
  private static Map<String, FieldValue> sparingUnseenFiles(
      Map<String, FieldValue> values, CurrentRecord now) {
    if (now.isAbsent()) {
      return values;
    }
    Map<String, FieldValue> safe = new LinkedHashMap<>(values);
    safe.entrySet()
        .removeIf(
            field ->
                field.getValue() instanceof FieldValue.Attachments files
                    && !now.values().containsKey(field.getKey())
                    && !files.files().stream().allMatch(FileUpload::hasContent));
    return safe;
  }

  private @Nullable EventOutcome accept(
      RecordChange change,
      @Nullable RecordWrite entry,
      CurrentRecord after,
      EventOutcome.Action action) {
    if (entry == null) {
      return null;
    }
    entry.events.add(verdicts.size());
    if (rules.mode() != WriteMode.INSERT) {
      planned.put(change.key(), after);
    }
    return new EventOutcome(change, action, "");
  }

  private Optional<String> missingRequired(Map<String, FieldValue> merged, CurrentRecord now) {
    for (FormField field : layout.required()) {
      FieldValue value = merged.get(field.code());
      if (value != null && value.isEmpty()) {
        return Optional.of(
            "Field "
                + UserText.quote(field.code())
                + ": it is required, and "
                + (now.isAbsent()
                    ? "the event would add a record without it."
                    : "neither the event nor the record has a value."));
      }
    }
    return Optional.empty();
  }

  private Optional<String> missingLookup(Map<String, FieldValue> values) {
    if (known.missingLookups().isEmpty()) {
      return Optional.empty();
    }
    return values.entrySet().stream()
        .flatMap(field -> ServerCheckedValue.in(layout, field.getKey(), field.getValue()).stream())
        .filter(known.missingLookups()::contains)
        .findFirst()
        .map(
            claim ->
                "Field "
                    + UserText.quote(claim.code())
                    + ": "
                    + UserText.quote(claim.value())
                    + " is not in app "
                    + Objects.requireNonNull(layout.field(claim.code()).lookup()).app()
                    + ", which it looks up (GAIA_LO04). Add it there, or correct it.");
  }

  private static EventOutcome skip(RecordChange change, String reason) {
    return new EventOutcome(change, EventOutcome.Action.SKIP, reason);
  }

  private static EventOutcome reject(RecordChange change, String reason) {
    return new EventOutcome(change, EventOutcome.Action.REJECT, reason);
  }

  private static EventOutcome misfit(RecordChange change, String reason) {
    return new EventOutcome(change, EventOutcome.Action.REJECT, reason, EventOutcome.Remark.MISFIT);
  }
}
