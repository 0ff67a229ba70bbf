package io.github.kintoneconnect.sink.event;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The envelopes that the sink recognises but cannot apply. Each rejection says how to unwrap. */
final class UnsupportedEnvelopes {
  private static final Set<String> WEBHOOK_TYPES =
      Set.of("add_record", "update_record", "update_status", "delete_record", "add_record_comment");

  /** ExtractField alone would turn the row of a deletion into a write. */
  private static final String DELETIONS =
      " and send each deletion as a tombstone or as a row with \"__deleted\": true.";

  private UnsupportedEnvelopes() {}

  static Optional<ChangeMarker> read(EnvelopeMembers event) {
    if (WEBHOOK_TYPES.contains(event.code("type"))
        && (event.has("record") || event.has("recordid"))) {
      return ChangeEnvelopes.reject(
          event.spelled("type", "record", "recordid"),
          "This is the body of a Kintone webhook. Webhooks can be lost or out of order, and a deletion names only a record id, so read the app with the Kintone source connector. To use them anyway, unwrap \"record\" before the sink,"
              + DELETIONS);
    } else if (event.has("action")
        && event.has("table")
        && event.firstNested("columns", "identity").isPresent()) {
      return unwrap("wal2json", "columns", event.spelled("action", "columns", "identity"));
    } else if (new EnvelopeMembers(event.get("change").path(0)).has("kind")) {
      return unwrap("wal2json", "change", event.spelled("change"));
    } else if (event.has("eventname") && event.get("dynamodb").isObject()) {
      return unwrap(
          "DynamoDB Streams", "dynamodb.NewImage", event.spelled("eventname", "dynamodb"));
    } else if (event.inside("changeeventheader").code("changetype").endsWith("delete")) {
      return ChangeEnvelopes.reject(
          event.spelled("changeeventheader"),
          "This is a Salesforce deletion. Before the sink, take its keys from \"ChangeEventHeader.recordIds\","
              + DELETIONS);
    } else if (event.get("before").isObject()
        && !event.get("after").isObject()
        && event.has("after")) {
      return unwrap("a CDC tool such as CockroachDB", "after", event.spelled("before", "after"));
    }
    return unknownTool(event);
  }

  /** Any other event that says "delete" beside a nested row. */
  private static Optional<ChangeMarker> unknownTool(EnvelopeMembers event) {
    Optional<String> row =
        event.firstNested("data", "payload", "record", "row", "old_record", "old", "before");
    if (row.isEmpty()) {
      return Optional.empty();
    }
    return Stream.of(
            "type", "op", "action", "operation", "event", "event_type", "eventtype", "kind")
        .filter(name -> MarkerColumn.operation(event.code(name)) == ChangeMarker.Operation.DELETE)
        .findFirst()
        .flatMap(
            name ->
                unwrap(
                    "a CDC tool that the sink does not know",
                    row.get(),
                    event.spelled(name, row.get())));
  }

  private static Optional<ChangeMarker> unwrap(String tool, String row, List<String> names) {
    return ChangeEnvelopes.reject(
        names,
        "This is an envelope of "
            + tool
            + ". Before the sink, unwrap \""
            + row
            + "\" into one flat object for each row,"
            + DELETIONS);
  }
}
