package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.convert.RecordChange;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What becomes of one event, provided that its plan commits.
 *
 * @param reason why it is skipped or rejected
 * @param warning what an operator should know of a write, or empty
 * @param awaited what a waiting event waits for, if that is known
 */
public record EventOutcome(
    RecordChange change,
    Action action,
    String reason,
    Remark remark,
    String warning,
    @Nullable AwaitedValue awaited) {

  public EventOutcome(
      RecordChange change, Action action, String reason, Remark remark, String warning) {
    this(change, action, reason, remark, warning, null);
  }

  public EventOutcome(RecordChange change, Action action, String reason) {
    this(change, action, reason, Remark.NONE, "");
  }

  static EventOutcome skip(RecordChange change, String reason) {
    return new EventOutcome(change, Action.SKIP, reason);
  }

  static EventOutcome reject(RecordChange change, String reason) {
    return new EventOutcome(change, Action.REJECT, reason);
  }

  static EventOutcome rejectAsMismatch(RecordChange change, String reason) {
    return new EventOutcome(change, Action.REJECT, reason, Remark.POSSIBLE_WRONG_SETTING, "");
  }

  /** What else there is to say. */
  public enum Remark {
    NONE,
    /** Its record was edited in both apps of a two-way sync. */
    CONFLICT,
    /** It is rejected for a reason that a wrong setting could give. */
    POSSIBLE_WRONG_SETTING
  }

  /** What the event would do if it were sent alone. */
  public enum Action {
    INSERT,
    UPDATE,
    /** An insert or an update: the record was not read. */
    UPSERT,
    DELETE,
    SKIP,
    REJECT,
    /** Nothing yet: it waits for {@code reference.wait.ms}, and comes again in a later batch. */
    WAIT
  }

  /** Whether it adds or changes a record or a row. */
  public boolean writes() {
    return switch (action) {
      case INSERT, UPDATE, UPSERT -> true;
      case DELETE, SKIP, REJECT, WAIT -> false;
    };
  }

  /** The reason, with all that is needed to find the event and its record. */
  public String explain(long app) {
    return "App "
        + app
        + " cannot take the event at "
        + change.event().position()
        + withKey()
        + ". "
        + reason;
  }

  /** A warning, if the event adds a record without values that its origin has. */
  public Optional<String> missingValuesWarning() {
    if (action != Action.INSERT || change.unavailable().isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        "The event at "
            + change.event().position()
            + (change.row() == null ? " adds a record" : " adds a row to the record")
            + withKey()
            + " without "
            + change.unavailable().stream().map(UserText::quote).collect(Collectors.joining(", "))
            + (change.event().header("kintone.unavailable.fields").isPresent()
                ? ", which the source could not read or had to trim. Mend that, and save the original record again."
                : ", which Debezium marked unavailable. Snapshot that row again, and set REPLICA IDENTITY FULL on its table."));
  }

  private String withKey() {
    return change.key().isEmpty() ? "" : " with key " + UserText.quote(change.key());
  }
}
