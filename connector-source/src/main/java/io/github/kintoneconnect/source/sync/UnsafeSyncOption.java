package io.github.kintoneconnect.source.sync;

/** The ways to configure a source with which a two-way sync would lose data. */
public enum UnsafeSyncOption {
  NO_KEY_FIELD("A two-way sync joins the apps by a unique field. Name it here."),
  FILTER(
      "A two-way sync cannot have a filter: a record that left it would be deleted from both apps. Remove this."),
  NO_SNAPSHOT("A two-way sync needs the snapshot to pair the apps' records. Use initial."),
  TRIMMING(
      "A two-way sync cannot trim records: the copy would never get the trimmed values, and a conflict could erase them in the original. Use fail, and raise Kafka's size limits."),
  TABLE_TOPICS(
      "A two-way sync needs each record whole, in one message with its sync note. Use false."),
  KEY_TAKEOVER_AS_UPDATE(
      "A two-way sync needs the tombstone to tell a new record from the one that had its key before. Use tombstone.");

  private final String explanation;

  UnsafeSyncOption(String explanation) {
    this.explanation = explanation;
  }

  String explanation() {
    return explanation;
  }
}
