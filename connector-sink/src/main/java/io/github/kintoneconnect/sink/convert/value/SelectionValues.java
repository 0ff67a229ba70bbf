package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.EventJson;
import java.util.List;
import java.util.Set;

/** Converts values for choice fields, and for user, group and organisation fields. */
public final class SelectionValues {
  private static final Set<String> TICKED =
      Set.of("true", "1", "yes", "y", "on", "はい", "✓", "✔", "☑");
  private static final Set<String> NOT_TICKED = Set.of("false", "0", "no", "n", "off", "いいえ", "☐");

  private SelectionValues() {}

  /** The items of a list or of its JSON text. Any other value is one item. */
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
          value, "has " + labels.size() + " options, and the field takes one. Send one.");
    }
    return String.join(
        "",
        labels.isEmpty() && field.type() == FormFieldType.RADIO_BUTTON
            ? field.defaultValue().values()
            : labels);
  }

  /** The labels of the chosen options, each once. */
  public static List<String> options(JsonNode value, FormField field) {
    List<String> options = field.constraints().options();
    if (value.isTextual() && options.contains(value.asText())) {
      return List.of(value.asText());
    } else if (field.type() == FormFieldType.CHECK_BOX
        && options.size() == 1
        && value.isValueNode()) {
      String answer = NameSuggestions.fold(value.asText());
      if (isYesOrNo(answer, NameSuggestions.fold(options.get(0)))) {
        return TICKED.contains(answer) ? options : List.of();
      }
    }
    return labels(value).stream()
        .filter(item -> !TextValues.isBlank(item))
        .map(item -> OptionMatcher.match(item, options))
        .distinct()
        .toList();
  }

  /** The chosen users, groups or organisations, each once. */
  public static List<DirectoryEntity> entities(JsonNode value) {
    return itemsOrLines(value).stream().map(SelectionValues::entity).distinct().toList();
  }

  /** Beside an option such as "No" or "2", a true or a 1 does not say whether to tick it. */
  private static boolean isYesOrNo(String answer, String option) {
    return (TICKED.contains(answer) || NOT_TICKED.contains(answer))
        && !NOT_TICKED.contains(option)
        && (TICKED.contains(option) || !(isDigits(answer) && isDigits(option)));
  }

  private static boolean isDigits(String text) {
    return text.chars().allMatch(Character::isDigit);
  }

  /** Labels such as [至急]対応 begin like a JSON list. */
  private static List<JsonNode> labels(JsonNode value) {
    try {
      return itemsOrLines(value);
    } catch (BadEventException notJson) {
      return lines(value);
    }
  }

  private static List<JsonNode> itemsOrLines(JsonNode value) {
    String text = value.isTextual() ? value.asText() : "";
    boolean severalLines = text.indexOf('\n') >= 0 || text.indexOf('\r') >= 0;
    return severalLines && !EventJson.startsWith(text, "[") ? lines(value) : items(value);
  }

  /** Kintone's CSV files put several values in one cell, each on its own line. */
  private static List<JsonNode> lines(JsonNode text) {
    return text.asText()
        .lines()
        .filter(line -> !line.isBlank())
        .<JsonNode>map(TextNode::valueOf)
        .toList();
  }

  private static DirectoryEntity entity(JsonNode item) {
    String code = TextValues.trim(TextValues.plain(item.isObject() ? item.path("code") : item));
    if (code.isEmpty()) {
      throw BadEventException.of(
          item, "has no code. Send a login name or a code, or {\"code\": ...}.");
    }
    return new DirectoryEntity(code, "");
  }
}
