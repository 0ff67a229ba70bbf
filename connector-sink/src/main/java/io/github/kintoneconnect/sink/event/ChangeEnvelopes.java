package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.event.ChangeMarker.Operation;
import io.github.kintoneconnect.sink.event.ChangeMarker.Place;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.header.Headers;

/** The envelopes that the sink applies: where each CDC tool puts the operation and the row. */
final class ChangeEnvelopes {
  /** Every envelope here or in {@link UnsupportedEnvelopes} has one of these members. */
  static final Set<String> MEMBERS =
      Set.of(
          "before",
          "after",
          "source",
          "data",
          "old",
          "sql",
          "metadata",
          "payload",
          "record",
          "recordid",
          "message",
          "_airbyte_data",
          "documentkey",
          "operationtype",
          "identity",
          "columns",
          "change",
          "dynamodb",
          "changeeventheader",
          "old_record",
          "row",
          "iodebeziumop");

  private static final JsonNode NO_ROW = MissingNode.getInstance();
  private static final Set<String> DEBEZIUM_OPERATIONS = Set.of("c", "r", "u", "d", "t", "m");
  private static final List<Function<EnvelopeMembers, Optional<ChangeMarker>>> READERS =
      List.of(
          ChangeEnvelopes::debeziumInAnyCase,
          ChangeEnvelopes::goldenGate,
          ChangeEnvelopes::maxwellOrCanal,
          ChangeEnvelopes::awsDms,
          ChangeEnvelopes::airbyte,
          ChangeEnvelopes::datastream,
          ChangeEnvelopes::qlik,
          ChangeEnvelopes::mongoDbChangeStream,
          UnsupportedEnvelopes::read);

  private ChangeEnvelopes() {}

  /** Debezium's envelope as Debezium spells it, which is one whatever fields the form has. */
  static Optional<ChangeMarker> exactDebezium(JsonNode value) {
    String code = value.path("op").asText();
    if (!DEBEZIUM_OPERATIONS.contains(code)) {
      return Optional.empty();
    }
    boolean rows = value.path("after").isObject() || value.path("before").isObject();
    boolean bare =
        (code.equals("t") || code.equals("m"))
            && (value.has("ts_ms") || value.has("after") || value.size() == 1);
    return rows || bare || value.path("source").isObject()
        ? Optional.of(beforeAndAfter("Debezium", code, new EnvelopeMembers(value), List.of()))
        : Optional.empty();
  }

  static Optional<ChangeMarker> read(JsonNode value, Headers headers) {
    EnvelopeMembers event = new EnvelopeMembers(value);
    return cloudEvent(event, headers)
        .or(() -> READERS.stream().flatMap(reader -> reader.apply(event).stream()).findFirst());
  }

  private static Optional<ChangeMarker> debeziumInAnyCase(EnvelopeMembers event) {
    String code = event.code("op");
    // A flat row can have "op" and a column called "source". A write has "after".
    Optional<String> nested =
        MarkerColumn.operation(code) == Operation.WRITE && !event.has("after")
            ? Optional.empty()
            : event.firstNested("after", "before", "source");
    return nested.isPresent() && MarkerColumn.operation(code) != null
        ? Optional.of(beforeAndAfter("Debezium", code, event, event.spelled("op", nested.get())))
        : Optional.empty();
  }

  /** Debezium's CloudEventsConverter. In binary mode, the operation is in a header. */
  private static Optional<ChangeMarker> cloudEvent(EnvelopeMembers event, Headers headers) {
    String tool = "Debezium CloudEvents";
    if (event.has("iodebeziumop")) {
      List<String> names = event.spelled("iodebeziumop", "data");
      return Optional.of(
          beforeAndAfter(tool, event.code("iodebeziumop"), event.inside("data"), names));
    }
    Header header = headers.lastWithName("ce_iodebeziumop");
    if (header == null) {
      return Optional.empty();
    }
    String code = MarkerColumn.code(HeaderValues.readOrMissing(header));
    return event
        .firstNested("after", "before")
        .map(nested -> beforeAndAfter(tool, code, event, event.spelled(nested)));
  }

  private static Optional<ChangeMarker> goldenGate(EnvelopeMembers event) {
    if (!event.has("op_type")) {
      return Optional.empty();
    }
    return event
        .firstNested("after", "before")
        .map(
            nested -> {
              List<String> names = event.spelled("op_type", nested);
              ChangeMarker marker =
                  beforeAndAfter("GoldenGate", event.code("op_type"), event, names);
              if (marker.row() instanceof ObjectNode row) {
                UnavailableFields.markMissingColumns(row);
              }
              return marker;
            });
  }

  /** Canal has a list of rows where Maxwell has one. TiCDC writes both, and a form with "old". */
  private static Optional<ChangeMarker> maxwellOrCanal(EnvelopeMembers event) {
    if (!event.has("type") || !(event.has("table") || event.has("database"))) {
      return Optional.empty();
    }
    String code = event.code("type");
    if (event.code("isddl").equals("true")
        || code.matches(
            "(table|database)-(create|alter|drop)|bootstrap-(start|complete)|tidb_watermark")) {
      return skip("Maxwell, Canal or TiCDC", event.spelled("type", "sql", "data"));
    }
    Optional<String> nested = event.firstNested("data", "old");
    if (nested.isEmpty()) {
      return Optional.empty();
    }
    List<String> names = event.spelled("type", nested.get());
    JsonNode rows = event.get(nested.get());
    String operation = code.equals("bootstrap-insert") || code.equals("init") ? "insert" : code;
    if (MarkerColumn.operation(operation) == null) {
      return Optional.empty();
    } else if (rows.isArray() && rows.size() > 1) {
      return reject(
          names,
          "This Canal event holds "
              + rows.size()
              + " rows, and the sink takes one in each message. Split the list \"data\" before the sink, and keep \"type\" and \"table\" in each part.");
    }
    JsonNode row = rows.isArray() ? rows.path(0) : rows;
    JsonNode after = nested.get().equals("data") ? row : NO_ROW;
    return Optional.of(change(rows.isArray() ? "Canal" : "Maxwell", operation, names, row, after));
  }

  private static Optional<ChangeMarker> awsDms(EnvelopeMembers event) {
    EnvelopeMembers metadata = event.inside("metadata");
    List<String> names = event.spelled("metadata", "data");
    if (metadata.code("record-type").equals("control")) {
      return skip("AWS DMS", names);
    }
    return metadata.has("operation") && event.get("data").isObject()
        ? oneRow("AWS DMS", metadata.code("operation"), names, event.get("data"))
        : Optional.empty();
  }

  /** Airbyte marks a deletion inside the row. */
  private static Optional<ChangeMarker> airbyte(EnvelopeMembers event) {
    if (event.has("_airbyte_data")) {
      return oneRow(
          "Airbyte", "upsert", event.spelled("_airbyte_data"), event.get("_airbyte_data"));
    }
    EnvelopeMembers record = event.inside("record");
    return event.code("type").equals("record") && record.has("stream")
        ? oneRow("Airbyte", "upsert", event.spelled("type", "record"), record.get("data"))
        : Optional.empty();
  }

  private static Optional<ChangeMarker> datastream(EnvelopeMembers event) {
    if (!event.has("source_metadata") || !event.has("payload")) {
      return Optional.empty();
    }
    EnvelopeMembers metadata = event.inside("source_metadata");
    String code =
        metadata.code("is_deleted").equals("true") ? "delete" : metadata.code("change_type");
    List<String> names = event.spelled("source_metadata", "payload");
    // Rows of a backfill have no change type.
    return oneRow("Datastream", code.isEmpty() ? "insert" : code, names, event.get("payload"));
  }

  private static Optional<ChangeMarker> qlik(EnvelopeMembers event) {
    boolean wrapped = event.has("magic") && event.has("message");
    EnvelopeMembers message = wrapped ? event.inside("message") : event;
    EnvelopeMembers headers = message.inside("headers");
    JsonNode row = message.get("data");
    if (!headers.has("operation") || !row.isObject()) {
      return Optional.empty();
    }
    List<String> names = wrapped ? event.spelled("message") : event.spelled("headers", "data");
    // The mask has a bit for each column that was captured, and the others are null. A converter
    // need not keep the order of the columns, so it cannot be said which those are.
    String mask = headers.code("columnmask");
    if (headers.code("operation").equals("update")
        && mask.matches("[0-9a-f]{1,1000}")
        && new BigInteger(mask, 16).bitCount() < row.size()
        && row.valueStream().anyMatch(JsonNode::isNull)) {
      return reject(
          names,
          "The columnMask of this Qlik Replicate update shows that some nulls stand for columns that were not captured, and they would erase values. Have the database log every column.");
    }
    return oneRow("Qlik Replicate", headers.code("operation"), names, row);
  }

  private static Optional<ChangeMarker> mongoDbChangeStream(EnvelopeMembers event) {
    String code = event.code("operationtype");
    Optional<String> nested = event.firstNested("fulldocument", "documentkey");
    if (nested.isEmpty() || code.isEmpty()) {
      return code.matches("drop|dropdatabase|rename|invalidate") && event.has("clustertime")
          ? skip("MongoDB", event.spelled("operationtype", "clustertime"))
          : Optional.empty();
    }
    List<String> names = event.spelled("operationtype", nested.get());
    JsonNode document = event.get("fulldocument");
    if (code.equals("update") && !document.isObject()) {
      return reject(
          names,
          "This MongoDB update has no fullDocument. Set change.stream.full.document=updateLookup on the MongoDB source.");
    }
    JsonNode deleted =
        event.get(event.firstNested("fulldocumentbeforechange").orElse("documentkey"));
    return Optional.of(
        change("MongoDB", code.equals("replace") ? "update" : code, names, deleted, document));
  }

  private static ChangeMarker beforeAndAfter(
      String tool, String code, EnvelopeMembers rows, List<String> names) {
    if (!rows.get("after").isObject()
        && (rows.get("updatedescription").isObject() || rows.get("patch").isObject())) {
      return rejection(
          names,
          "This Debezium MongoDB update has no document in \"after\". Set capture.mode=change_streams_update_full on that connector.");
    }
    return change(tool, code, names, rows.get("before"), rows.get("after"));
  }

  private static Optional<ChangeMarker> oneRow(
      String tool, String code, List<String> names, JsonNode row) {
    return Optional.of(change(tool, code, names, row, row));
  }

  private static ChangeMarker change(
      String tool, String code, List<String> names, JsonNode before, JsonNode after) {
    Operation operation =
        Optional.ofNullable(MarkerColumn.operation(code)).orElse(Operation.REJECT);
    return switch (operation) {
      case DELETE -> new ChangeMarker(Place.ENVELOPE, operation, names, before, "");
      case SKIP ->
          new ChangeMarker(
              Place.ENVELOPE, operation, names, NO_ROW, MarkerColumn.skipNote(tool, code));
      case WRITE ->
          after.isObject()
              ? new ChangeMarker(Place.ENVELOPE, operation, names, after, "")
              : rejection(
                  names,
                  "The new row of this "
                      + tool
                      + " event is missing, or is not an object. Have the producer send whole rows as JSON.");
      case REJECT ->
          rejection(
              names,
              "This "
                  + tool
                  + " event has the unknown operation "
                  + UserText.quote(code)
                  + ". Keep the tool's default names for operations, or filter such events out.");
    };
  }

  private static Optional<ChangeMarker> skip(String tool, List<String> names) {
    String note =
        "Events of "
            + tool
            + " that are about no row, such as schema changes and truncates, are skipped.";
    return Optional.of(new ChangeMarker(Place.ENVELOPE, Operation.SKIP, names, NO_ROW, note));
  }

  static Optional<ChangeMarker> reject(List<String> names, String reason) {
    return Optional.of(rejection(names, reason));
  }

  private static ChangeMarker rejection(List<String> names, String reason) {
    return new ChangeMarker(Place.ENVELOPE, Operation.REJECT, names, NO_ROW, reason);
  }
}
