package io.github.kintoneconnect.source.scan;

/** A record that was read and not emitted, for the log. */
public record SkippedRecord(RecordVersion version, Reason reason) {
  /** Why it was not emitted. */
  public enum Reason {
    ALREADY_EMITTED("this revision has been emitted"),
    OLDER_REVISION("a later revision has been emitted"),
    BEFORE_START("it was last saved before the task started without a snapshot"),
    DEFERRED("too many records have changed at once, so a later scan emits it"),
    LEFT_TO_NEXT_SCAN("it was saved recently, so the next scan emits it");

    private final String explanation;

    Reason(String explanation) {
      this.explanation = explanation;
    }

    public String explanation() {
      return explanation;
    }
  }
}
