package io.github.kintoneconnect.sink.event;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.event.ChangeMarker.Operation;
import io.github.kintoneconnect.sink.event.ChangeMarker.Place;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A column that a CDC tool adds to a flat row to say what happened to it. */
record MarkerColumn(Content content, String tool) {
  /** What the column holds. */
  enum Content {
    /** True for a deleted row. */
    FLAG,
    /** The time of the deletion, or null. */
    DELETION_TIME,
    /** The operation, under a name that only this tool uses. */
    OPERATION,
    /** The operation, under a name that a table's own column could have too. */
    LIKELY_OPERATION,
    /** Perhaps the operation: too uncertain either to delete a record or to write one. */
    POSSIBLE_OPERATION,
    /** SQL Server's number for the operation. */
    OPERATION_NUMBER
  }

  private static final Map<String, MarkerColumn> KNOWN =
      Map.ofEntries(
          known("__deleted", Content.FLAG, "Debezium"),
          known("_deleted", Content.FLAG, "the Kintone source"),
          known("_fivetran_deleted", Content.FLAG, "Fivetran"),
          known("_metadata_deleted", Content.FLAG, "Datastream"),
          known("_hoodie_is_deleted", Content.FLAG, "Hudi"),
          known("_peerdb_is_deleted", Content.FLAG, "PeerDB"),
          known("_snowflake_deleted", Content.FLAG, "Snowflake"),
          known("__hevo__marked_deleted", Content.FLAG, "Hevo"),
          known("_ab_cdc_deleted_at", Content.DELETION_TIME, "Airbyte"),
          known("_sdc_deleted_at", Content.DELETION_TIME, "Singer"),
          known("__op", Content.OPERATION, "Debezium"),
          known("__debezium-operation", Content.OPERATION, "Debezium"),
          known("ce_iodebeziumop", Content.OPERATION, "Debezium"),
          known("header__change_oper", Content.OPERATION, "Qlik Replicate"),
          known("header__operation", Content.OPERATION, "Qlik Replicate"),
          known("_metadata_change_type", Content.OPERATION, "Datastream"),
          known("_change_type", Content.OPERATION, "Delta Lake or BigQuery"),
          known("__$operation", Content.OPERATION_NUMBER, "SQL Server"),
          known("op", Content.LIKELY_OPERATION, "AWS DMS or Debezium"),
          known("op_type", Content.LIKELY_OPERATION, "GoldenGate or Confluent's Oracle CDC"));

  /** Debezium's add.fields takes any prefix, and any new name. */
  private static final Pattern OPERATION_NAME =
      Pattern.compile(
          "(.*[_.$-])?(op|op_?type|op_?code|operation(_?type)?|change_?type|row_?kind)|__.*op|metadata\\$action|a_enttyp");

  private static final Set<String> DELETIONS =
      Set.of("d", "delete", "deleted", "update-delete", "-d", "dl");
  private static final Set<String> WRITES =
      Set.of(
          "c",
          "r",
          "u",
          "i",
          "create",
          "read",
          "insert",
          "update",
          "upsert",
          "refresh",
          "load",
          "update-insert",
          "update_postimage");
  private static final Set<String> BEFORE_IMAGES = Set.of("b", "beforeimage", "update_preimage");

  private static Map.Entry<String, MarkerColumn> known(String name, Content content, String tool) {
    return Map.entry(name, new MarkerColumn(content, tool));
  }

  static @Nullable MarkerColumn named(String folded) {
    if (KNOWN.containsKey(folded)) {
      return KNOWN.get(folded);
    } else if (folded.endsWith("__deleted")) {
      return KNOWN.get("__deleted");
    }
    return OPERATION_NAME.matcher(folded).matches()
        ? new MarkerColumn(Content.POSSIBLE_OPERATION, "a CDC tool")
        : null;
  }

  /** A marker's value without case or spaces, and out of Avro's union or Kintone's wrapper. */
  static String code(JsonNode value) {
    if (value.isBoolean()) {
      return value.asText();
    }
    JsonNode inner = value;
    if (value.isContainerNode() && value.size() == 1) {
      inner = value.elements().next();
    } else if (value.has("value")) {
      inner = value.path("value");
    }
    return inner.isNull() || DebeziumUnavailableValue.is(inner)
        ? ""
        : NameSuggestions.fold(EventJson.show(inner));
  }

  /** What an operation's code asks for in any tool, or null if it is none that is known. */
  static @Nullable Operation operation(String code) {
    if (DELETIONS.contains(code)) {
      return Operation.DELETE;
    } else if (WRITES.contains(code)) {
      return Operation.WRITE;
    }
    return code.equals("t") || code.equals("truncate") || code.equals("m") ? Operation.SKIP : null;
  }

  /** Why an event is skipped whose code gives {@link Operation#SKIP}. */
  static String skipNote(String tool, String code) {
    return tool
        + "'s "
        + (code.equals("m") ? "message" : "truncate")
        + " events are skipped, and delete nothing.";
  }

  boolean isFlag() {
    return content == Content.FLAG || content == Content.DELETION_TIME;
  }

  /** The marker that a value in this column makes, or null if the value is ordinary data. */
  @Nullable ChangeMarker read(String name, JsonNode value, JsonNode row) {
    String code = code(value);
    Operation operation = operationOf(code, row);
    if (operation == null) {
      return null;
    }
    return new ChangeMarker(
        isFlag() ? Place.DELETION_FLAG : Place.OPERATION_COLUMN,
        operation,
        List.of(name),
        row,
        note(operation, name, value, code));
  }

  private @Nullable Operation operationOf(String code, JsonNode row) {
    return switch (content) {
      case FLAG ->
          switch (code) {
            case "true", "1" -> Operation.DELETE;
            case "false", "0", "" -> Operation.WRITE;
            default -> Operation.REJECT;
          };
      case DELETION_TIME ->
          code.isEmpty() || code.equals("null") ? Operation.WRITE : Operation.DELETE;
      case OPERATION -> {
        Operation known = BEFORE_IMAGES.contains(code) ? Operation.SKIP : operation(code);
        if (known != null) {
          yield known;
        }
        yield code.isEmpty() ? Operation.WRITE : Operation.REJECT;
      }
      case LIKELY_OPERATION -> {
        Operation known = operation(code);
        // A truncate has no columns, so a "T" beside values is a value too.
        yield known == Operation.SKIP && !row.has("op_ts") && !row.has("OP_TS") ? null : known;
      }
      case POSSIBLE_OPERATION -> DELETIONS.contains(code) ? Operation.REJECT : null;
      case OPERATION_NUMBER ->
          switch (code) {
            case "1" -> Operation.DELETE;
            case "2", "4", "5" -> Operation.WRITE;
            case "3" -> Operation.SKIP;
            default -> Operation.REJECT;
          };
    };
  }

  private String note(Operation operation, String name, JsonNode value, String code) {
    return switch (operation) {
      case WRITE -> "";
      case DELETE ->
          content == Content.LIKELY_OPERATION
              ? found(name, value)
                  + " is read as a deletion, as "
                  + tool
                  + " means it. If the column means something else, add it to the form or drop it with a ReplaceField transform."
              : "";
      case SKIP ->
          operation(code) == Operation.SKIP
              ? skipNote(tool, code)
              : tool + "'s rows that show the values before an update are skipped.";
      case REJECT ->
          content == Content.POSSIBLE_OPERATION
              ? found(name, value)
                  + " looks like a CDC tool's mark of a deleted row. To delete by it, add "
                  + UserText.quote(name + ":__op")
                  + " to field.renames. Otherwise add it to the form, or drop it with a ReplaceField transform."
              : found(name, value)
                  + (isFlag() ? " is neither true nor false" : " is no operation of " + tool)
                  + ", so the row may be a deleted one. Correct the value, or drop the column with a ReplaceField transform.";
    };
  }

  private static String found(String name, JsonNode value) {
    return "The value " + UserText.quote(EventJson.show(value)) + " of " + UserText.quote(name);
  }
}
