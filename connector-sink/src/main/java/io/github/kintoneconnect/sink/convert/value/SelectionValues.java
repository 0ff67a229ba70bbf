package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.EventJson;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Choices, people and anything else that comes as a list, as one item, or as a list's JSON text.
 */
public final class SelectionValues {
  private static final int MAX_LISTED = 30;

  private SelectionValues() {}

  public static List<JsonNode> items(JsonNode value) {
    if (TextValues.isBlank(value)) {
      return List.of();
    }
    JsonNode parsed =
        value.isTextual() && EventJson.startsWith(value.asText(), "[")
            ? EventJson.parse(value.asText())
            : value;
    return parsed.isArray() ? parsed.valueStream().toList() : List.of(parsed);
  }

  /** The label of a single choice. A cleared radio button returns to its default. */
  public static String option(JsonNode value, FormField field) {
    List<String> labels = options(value, field);
    if (labels.size() > 1) {
      throw BadEventException.of(
          value, "has " + labels.size() + " options, and the field takes one.");
    }
    return String.join(
        "",
        labels.isEmpty() && field.type() == FieldType.RADIO_BUTTON
            ? field.defaultValue().values()
            : labels);
  }

  public static List<String> options(JsonNode value, FormField field) {
    List<String> options = field.constraints().options();
    if (value.isTextual() && options.contains(value.asText())) {
      return List.of(value.asText());
    }
    return labels(value).stream()
        .filter(item -> !TextValues.isBlank(item))
        .map(item -> label(item, options))
        .distinct()
        .toList();
  }

  public static List<DirectoryEntity> entities(JsonNode value) {
    return items(value).stream().map(SelectionValues::entity).distinct().toList();
  }

  /** Labels such as [至急]対応 begin like a list. */
  private static List<JsonNode> labels(JsonNode value) {
    try {
      return items(value);
    } catch (BadEventException notJson) {
      return List.of(value);
    }
  }

  private static String label(JsonNode item, List<String> options) {
    String text = TextValues.plain(item);
    if (options.contains(text)) {
      return text;
    }
    String folded = NameSuggestions.fold(text);
    List<String> fitting =
        options.stream().filter(option -> NameSuggestions.fold(option).equals(folded)).toList();
    if (fitting.size() != 1) {
      throw BadEventException.of(
          item,
          "is not an option. The options are "
              + options.stream()
                  .limit(MAX_LISTED)
                  .map(UserText::quote)
                  .collect(Collectors.joining(", "))
              + (options.size() > MAX_LISTED ? " and more." : "."));
    }
    return fitting.get(0);
  }

  private static DirectoryEntity entity(JsonNode item) {
    String code = TextValues.plain(item.isObject() ? item.path("code") : item).strip();
    if (code.isEmpty()) {
      throw BadEventException.of(
          item, "has no code. Send a login name or a code, or {\"code\": ...}.");
    }
    return new DirectoryEntity(code, "");
  }
}
