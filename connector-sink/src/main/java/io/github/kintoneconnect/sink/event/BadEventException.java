package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.text.UserText;

/** Why one event cannot be written. It is an expected outcome, so it carries no stack trace. */
public final class BadEventException extends RuntimeException {
  private final boolean mismatch;
  private final String field;

  public BadEventException(String problem) {
    this(problem, false, "");
  }

  private BadEventException(String problem, boolean mismatch, String field) {
    super(problem, null, false, false);
    this.mismatch = mismatch;
    this.field = field;
  }

  /** An event that has nothing to do with the app, as every event would under a wrong setting. */
  public static BadEventException mismatch(String problem) {
    return new BadEventException(problem, true, "");
  }

  /** A value that its field cannot take, where {@code problem} completes "VALUE ...". */
  public static BadEventException of(JsonNode value, String problem) {
    return new BadEventException(UserText.quote(EventJson.show(value)) + " " + problem);
  }

  /** The same problem, said of a part of the event. */
  public BadEventException in(String place) {
    return new BadEventException(place + ": " + getMessage(), mismatch, field);
  }

  /** The same problem, said of a field. A table takes the place of its column. */
  public BadEventException inField(String code) {
    return new BadEventException(
        "Field " + UserText.quote(code) + ": " + getMessage(), mismatch, code);
  }

  /** The code of the field whose value is at fault, or empty. */
  public String field() {
    return field;
  }

  public boolean isMismatch() {
    return mismatch;
  }

  public String problem() {
    return String.valueOf(getMessage());
  }
}
