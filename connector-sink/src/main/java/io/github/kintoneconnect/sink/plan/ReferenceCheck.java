package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.convert.RecordChange;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Within one plan, decides what becomes of an event that refers to something that is missing. */
final class ReferenceCheck {
  private final WritableForm form;
  private final ReferenceWait wait;
  private final HeldEvents held;
  private final Set<ServerCheckedValue> missingLookups;
  private final List<RecordChange> pending;
  private int place;

  ReferenceCheck(
      WritableForm form,
      ReferenceWait wait,
      RecordCache cache,
      HeldEvents held,
      List<RecordChange> pending) {
    this.pending = pending;
    this.form = form;
    this.wait = wait;
    this.held = held.copy();
    this.missingLookups = new HashSet<>(cache.missingLookups());
  }

  /** Takes out of the missing values those that an event writes, in an app that looks itself up. */
  static void removeWritten(
      Set<ServerCheckedValue> missing, WritableForm form, EventOutcome outcome) {
    if (missing.isEmpty() || !outcome.writes() || !UniqueValueTracker.hasHiddenDependencies(form)) {
      return;
    }
    missing.removeIf(
        checked ->
            awaited(form, checked).fromOwnRoute()
                && outcome.change().values().get(awaited(form, checked).code())
                    instanceof FieldValue.Scalar written
                && written.text().equals(checked.value()));
  }

  /** The outcome of an event that must stay behind a waiting one, or else null. */
  @Nullable EventOutcome ifHeld(RecordChange change) {
    return held.holds(change)
        ? new EventOutcome(
            change, EventOutcome.Action.WAIT, "An earlier event of its partition waits.")
        : null;
  }

  /** Takes note of the next outcome. */
  void follow(EventOutcome outcome) {
    place++;
    held.follow(outcome);
    removeWritten(missingLookups, form, outcome);
  }

  /** The outcome of an event that Kintone has refused or whose lookup value is missing, or null. */
  @Nullable EventOutcome ifRefused(
      RecordChange change, Map<String, FieldValue> values, @Nullable EventRefusal refusal) {
    if (refusal != null) {
      return refusal.lacksLookupValue()
          ? waitOrReject(change, refusal.reason(), null)
          : new EventOutcome(change, EventOutcome.Action.REJECT, refusal.reason());
    }
    ServerCheckedValue missing = missingLookup(values);
    if (missing == null) {
      return null;
    }
    AwaitedValue awaited = awaited(form, missing);
    return waitOrReject(
        change,
        "Field "
            + UserText.quote(missing.code())
            + ": "
            + UserText.quote(missing.value())
            + " is not in app "
            + awaited.app()
            + ", which it looks up (GAIA_LO04). Add it there, or correct it.",
        awaited);
  }

  /** The first of these values that its looked-up app is known to lack, or null. */
  @Nullable ServerCheckedValue missingLookup(Map<String, FieldValue> values) {
    if (missingLookups.isEmpty()) {
      return null;
    }
    return values.entrySet().stream()
        .flatMap(field -> ServerCheckedValue.in(form, field.getKey(), field.getValue()).stream())
        .filter(missingLookups::contains)
        .findFirst()
        .orElse(null);
  }

  EventOutcome waitOrReject(RecordChange change, String reason, @Nullable AwaitedValue awaited) {
    if (wait.allows(change.event()) || comesLaterInBatch(awaited)) {
      return new EventOutcome(
          change, EventOutcome.Action.WAIT, reason, EventOutcome.Remark.NONE, "", awaited);
    }
    return new EventOutcome(
        change,
        EventOutcome.Action.REJECT,
        reason
            + (wait.isEnabled()
                ? " It is rejected after a wait of "
                    + wait.limit().toMillis()
                    + " ms, the limit of reference.wait.ms."
                : " If it is only late, set reference.wait.ms."));
  }

  /** An event may have spent its whole wait behind another, together with the one that it needs. */
  private boolean comesLaterInBatch(@Nullable AwaitedValue awaited) {
    return wait.isEnabled()
        && awaited != null
        && awaited.fromOwnRoute()
        && LaterRecordEvents.mayBring(awaited, pending, place);
  }

  private static AwaitedValue awaited(WritableForm form, ServerCheckedValue missing) {
    Lookup lookup = Objects.requireNonNull(form.field(missing.code()).lookup());
    long app = Objects.requireNonNull(lookup.app());
    return new AwaitedValue(app, lookup.keyField(), missing.value(), app == form.app());
  }
}
