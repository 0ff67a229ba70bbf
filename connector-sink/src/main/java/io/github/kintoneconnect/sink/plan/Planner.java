package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.coerce.Change;
import io.github.kintoneconnect.sink.coerce.Layout;
import io.github.kintoneconnect.sink.coerce.Upload;
import io.github.kintoneconnect.sink.compare.Comparison;
import io.github.kintoneconnect.sink.config.WriteMode;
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
final class Planner {
  private final Layout layout;
  private final Rules rules;
  private final Known known;
  private final Comparison comparison;
  private final Uniques uniques;
  private final Requests requests;
  private final Map<String, Current> planned = new HashMap<>();
  private final Map<String, FieldValue> newRecord = new HashMap<>();
  private final List<Verdict> verdicts = new ArrayList<>();
  private final List<Change> changes;
  private final Schedule schedule;

  Planner(Layout layout, Rules rules, Known known, List<Change> changes, int maxRequests) {
    this.layout = layout;
    this.rules = rules;
    this.known = known;
    this.changes = changes;
    this.comparison = new Comparison(layout, known.contentKeys());
    this.uniques = new Uniques(layout, known);
    this.requests = new Requests(rules.batchSize(), maxRequests);
    for (FormField field : layout.form().fields()) {
      FieldValue value = layout.defaultOf(field.code());
      if (value != null) {
        newRecord.put(field.code(), value);
      }
    }
    boolean allKnown =
        changes.stream()
            .filter(Change::touchesRecord)
            .allMatch(change -> uniques.areKnownIn(read(change)));
    this.schedule = new Schedule(layout, uniques, requests, allKnown);
  }

  /**
   * Plans as many of the first events as one bulkRequest can settle, and always at least one.
   *
   * @param refusals by an event's place, why Kintone refused it, or null
   */
  Plan plan(IntFunction<@Nullable String> refusals) {
    for (Change change : changes) {
      Verdict verdict = judge(change, refusals.apply(verdicts.size()));
      if (verdict == null) {
        break;
      }
      verdicts.add(verdict);
      if (verdict.action() == Verdict.Action.REJECT && rules.stopsAtRejection()) {
        break;
      }
    }
    return new Plan(
        layout,
        rules.mode(),
        known,
        verdicts,
        requests.entries(),
        planned,
        schedule.inStrictOrder());
  }

  private Current read(Change change) {
    return rules.mode() == WriteMode.INSERT ? Current.ABSENT : known.of(change.key());
  }

  /** The verdict, or null if the event must wait for the next plan. */
  private @Nullable Verdict judge(Change change, @Nullable String refusal) {
    return switch (change.kind()) {
      case SKIP, SKIP_DELETION -> skip(change, change.note());
      case REJECT, MISMATCH -> misfit(change, change.note());
      case WRITE, DELETE -> {
        Current now = planned.getOrDefault(change.key(), read(change));
        Verdict verdict = guarded(change, now, refusal);
        yield verdict != null
                && verdict.action() != Verdict.Action.REJECT
                && rules.guard().isConflict(change, now)
            ? new Verdict(change, verdict.action(), verdict.reason(), Verdict.Remark.CONFLICT)
            : verdict;
      }
    };
  }

  private @Nullable Verdict guarded(Change change, Current now, @Nullable String refusal) {
    Guard.Ruling ruling = rules.guard().rule(change, now);
    if (ruling instanceof Guard.Wait) {
      return null;
    } else if (ruling instanceof Guard.Skip skip) {
      return skip(change, skip.reason());
    }
    return change.kind() == Change.Kind.WRITE
        ? write(change, now, ruling, refusal)
        : delete(change, now, ruling, refusal);
  }

  private @Nullable Verdict delete(
      Change change, Current now, Guard.Ruling ruling, @Nullable String refusal) {
    if (now.isAbsent()) {
      return skip(change, "There is no record to delete.");
    } else if (ruling instanceof Guard.Reject reject) {
      return reject(change, reject.reason());
    } else if (refusal != null) {
      return reject(change, refusal);
    }
    return accept(
        change,
        schedule.delete(change.key(), ((Guard.Apply) ruling).revision(), now),
        Current.DELETED,
        Verdict.Action.DELETE);
  }

  private @Nullable Verdict write(
      Change change, Current now, Guard.Ruling ruling, @Nullable String refusal) {
    if (now.isAbsent() && rules.mode() == WriteMode.UPDATE) {
      return misfit(change, "No record has this key, and write.mode is update.");
    }
    Map<String, FieldValue> wanted =
        sparingUnseenFiles(
            ruling instanceof Guard.Apply apply ? apply.values() : change.values(), now);
    Map<String, FieldValue> values = new HashMap<>(now.isAbsent() ? newRecord : now.values());
    // A replayed event finds the revision that it raised itself, whatever skip.unchanged says.
    boolean unchanged =
        (rules.skipsUnchanged() || ruling instanceof Guard.Reject)
            && now.presence() == Current.Presence.PRESENT;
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
    } else if (ruling instanceof Guard.Reject reject) {
      return misfit(change, reject.reason());
    }
    Optional<String> problem =
        Optional.ofNullable(refusal)
            .or(() -> missingLookup(wanted))
            .or(() -> uniques.clash(now.values(), values));
    if (problem.isPresent()) {
      return reject(change, problem.get());
    }
    Current after = new Current(Current.Presence.PRESENT, now.id(), now.revision(), values, true);
    Verdict.Action action =
        switch (now.presence()) {
          case ABSENT -> Verdict.Action.INSERT;
          case PRESENT -> Verdict.Action.UPDATE;
          case UNKNOWN ->
              rules.mode() == WriteMode.UPDATE ? Verdict.Action.UPDATE : Verdict.Action.UPSERT;
        };
    return accept(
        change,
        schedule.write(
            change.key(), new Guard.Apply(wanted, ((Guard.Apply) ruling).revision()), now, after),
        after,
        action);
  }

  /** Files that cannot be read cannot be kept, so a list with any content missing is not sent. */
  private static Map<String, FieldValue> sparingUnseenFiles(
      Map<String, FieldValue> values, Current now) {
    if (now.isAbsent()) {
      return values;
    }
    Map<String, FieldValue> safe = new LinkedHashMap<>(values);
    safe.entrySet()
        .removeIf(
            field ->
                field.getValue() instanceof FieldValue.Attachments files
                    && !now.values().containsKey(field.getKey())
                    && !files.files().stream().allMatch(Upload::hasContent));
    return safe;
  }

  private @Nullable Verdict accept(
      Change change, @Nullable Entry entry, Current after, Verdict.Action action) {
    if (entry == null) {
      return null;
    }
    entry.events.add(verdicts.size());
    if (rules.mode() != WriteMode.INSERT) {
      planned.put(change.key(), after);
    }
    return new Verdict(change, action, "");
  }

  private Optional<String> missingRequired(Map<String, FieldValue> merged, Current now) {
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
        .flatMap(field -> Claim.in(layout, field.getKey(), field.getValue()).stream())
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

  private static Verdict skip(Change change, String reason) {
    return new Verdict(change, Verdict.Action.SKIP, reason);
  }

  private static Verdict reject(Change change, String reason) {
    return new Verdict(change, Verdict.Action.REJECT, reason);
  }

  private static Verdict misfit(Change change, String reason) {
    return new Verdict(change, Verdict.Action.REJECT, reason, Verdict.Remark.MISFIT);
  }
}
