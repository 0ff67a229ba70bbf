package io.github.kintoneconnect.sink.plan;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.coerce.Change;

/**
 * What becomes of one event, provided that its plan commits.
 *
 * @param conflict whether its record was edited in both apps of a two-way sync
 */
public record Verdict(Change change, Action action, String reason, boolean conflict) {
  public Verdict(Change change, Action action, String reason) {
    this(change, action, reason, false);
  }

  /** What the event would do if it were sent alone. */
  public enum Action {
    INSERT,
    UPDATE,
    /** An insert or an update: the record was not read. */
    UPSERT,
    DELETE,
    SKIP,
    REJECT
  }

  /** The reason, with all that is needed to find the event and its record. */
  public String explain(long app) {
    return "App "
        + app
        + " cannot take the event at "
        + change.event().position()
        + (change.key().isEmpty() ? "" : " with key " + UserText.quote(change.key()))
        + ". "
        + reason;
  }
}
