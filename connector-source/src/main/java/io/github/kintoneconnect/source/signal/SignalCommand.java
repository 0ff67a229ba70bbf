package io.github.kintoneconnect.source.signal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.source.deletes.IdSet;
import io.github.kintoneconnect.source.filter.RecordFilter;
import java.util.Arrays;
import java.util.List;

/**
 * An operator's command.
 *
 * @param query of a snapshot, or empty
 * @param recordId of a confirmation, or 0
 */
public record SignalCommand(Type type, long app, String query, long recordId) implements Signal {
  /** A snapshot's query is kept in the offset while it runs. */
  private static final int MAX_QUERY_LENGTH = 10_000;

  /** The commands, and the keys that each may have. */
  public enum Type {
    POLL,
    SNAPSHOT,
    CONFIRM_DELETES;

    private List<String> keys() {
      return switch (this) {
        case POLL -> List.of("command", "app");
        case SNAPSHOT -> List.of("command", "app", "query");
        case CONFIRM_DELETES -> List.of("command", "app", "record");
      };
    }

    @Override
    public String toString() {
      return EnumSetting.spelling(this);
    }
  }

  /**
   * Reads a command's JSON object.
   *
   * @throws IllegalArgumentException with the mistake and its fix
   */
  public static SignalCommand of(JsonNode json) {
    Type type = type(json.path("command"));
    // A misspelt "query" must not turn into a snapshot of the whole app.
    json.fieldNames().forEachRemaining(key -> checkKey(type, key));
    long app = SignalParser.id(json.path("app"), Long.MAX_VALUE);
    if (app == 0) {
      throw new IllegalArgumentException(
          "A command needs \"app\" with the app's id, such as \"12\".");
    }
    long record = SignalParser.id(json.path("record"), IdSet.MAX_ID);
    if (type == Type.CONFIRM_DELETES && record == 0) {
      throw new IllegalArgumentException(
          "confirm_deletes needs \"record\" with the id that the warning about held deletions gives.");
    }
    return new SignalCommand(type, app, query(json.path("query")), record);
  }

  public String toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    json.put("command", type.toString()).put("app", Long.toString(app));
    if (!query.isEmpty()) {
      json.put("query", query);
    }
    if (recordId != 0) {
      json.put("record", Long.toString(recordId));
    }
    return json.toString();
  }

  private static Type type(JsonNode name) {
    List<String> names = Arrays.stream(Type.values()).map(Type::toString).toList();
    String text = name.isTextual() ? name.asText() : name.toString();
    if (!names.contains(text)) {
      throw new IllegalArgumentException(
          UserText.quote(text) + " is not a command. " + advice(text, names));
    }
    return Type.values()[names.indexOf(text)];
  }

  private static void checkKey(Type type, String key) {
    if (!type.keys().contains(key)) {
      throw new IllegalArgumentException(
          "The command "
              + type
              + " takes no "
              + UserText.quote(key)
              + ". "
              + advice(key, type.keys()));
    }
  }

  private static String advice(String given, List<String> options) {
    return NameSuggestions.closest(given, options)
        .map(near -> "Did you mean " + near + "?")
        .orElse("Use " + String.join(", ", options) + ".");
  }

  private static String query(JsonNode query) {
    if (query.isMissingNode() || query.isNull()) {
      return "";
    }
    if (!query.isTextual() || query.asText().length() > MAX_QUERY_LENGTH) {
      throw new IllegalArgumentException(
          "The query must be text of up to " + MAX_QUERY_LENGTH + " characters.");
    }
    String text = query.asText().strip();
    if (!text.isEmpty()) {
      try {
        RecordFilter.parse(text);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException("The query cannot be used. " + e.getMessage(), e);
      }
    }
    return text;
  }
}
