package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.config.KeyParts;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.DebeziumUnavailableValue;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the values that {@code update.key.from} names, and joins them. */
final class KeyPartReader {
  private final KeyParts parts;
  private final boolean trims;
  private final FieldNameMatcher names;
  private final FieldRenames renames;
  private final Pattern separator;

  KeyPartReader(KeyParts parts, boolean trims, FieldNameMatcher names, FieldRenames renames) {
    this.parts = parts;
    this.trims = trims;
    this.names = names;
    this.renames = renames;
    this.separator = Pattern.compile("(?<!\\\\)" + Pattern.quote(parts.separator()));
  }

  boolean hasOnePart() {
    return parts.names().size() == 1;
  }

  boolean isPart(String name) {
    return parts.names().stream().anyMatch(part -> name.equals(part) || standsFor(name, part));
  }

  /** Whether either object has a member for any part, even an empty one. */
  boolean isNamedIn(JsonNode first, JsonNode second) {
    return parts.names().stream()
        .anyMatch(
            part -> !member(first, part).isMissingNode() || !member(second, part).isMissingNode());
  }

  /** Each part's value, from the first object that has one. */
  List<JsonNode> values(JsonNode first, JsonNode second) {
    List<JsonNode> values = new ArrayList<>();
    for (String part : parts.names()) {
      JsonNode value = member(first, part);
      value = isGiven(value) ? value : member(second, part);
      if (!isGiven(value)) {
        throw lacking(part, first, second);
      }
      values.add(value);
    }
    return values;
  }

  String join(List<JsonNode> values) {
    List<String> texts = new ArrayList<>();
    for (JsonNode value : values) {
      try {
        texts.add(text(value));
      } catch (BadEventException e) {
        throw e.in("Key part " + UserText.quote(parts.names().get(texts.size())));
      }
    }
    return parts.join(texts);
  }

  /** The parts of a joined key, still escaped. */
  Stream<String> split(String key) {
    return separator.splitAsStream(key);
  }

  private String text(JsonNode value) {
    if (value.isContainerNode()) {
      throw BadEventException.of(value, "is not a single value. Send text or a number.");
    }
    String text = TextValues.plain(value);
    if (value.isNumber()) {
      // A value and its message key may give one number different scales.
      return new BigDecimal(text).stripTrailingZeros().toPlainString();
    } else if (TextValues.trim(text).isEmpty()) {
      throw BadEventException.of(value, "is only white space. Give the event a value for it.");
    }
    return trims ? TextValues.trim(text) : text;
  }

  private JsonNode member(JsonNode object, String part) {
    if (object.has(part)) {
      return FieldValueConverter.unwrap(object.path(part));
    }
    JsonNode found = MissingNode.getInstance();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      if (standsFor(member.getKey(), part)) {
        JsonNode value = FieldValueConverter.unwrap(member.getValue());
        if (!found.isMissingNode() && !found.equals(value)) {
          throw new BadEventException(
              "Several names give different values for the key part "
                  + UserText.quote(part)
                  + ". List the exact name in "
                  + SinkSettings.UPDATE_KEY_FROM
                  + ".");
        }
        found = value;
      }
    }
    return found;
  }

  /** Whether a name is another spelling of the part's, or means the same field of the form. */
  private boolean standsFor(String name, String part) {
    if (renames.apply(name).equals(part)
        || NameSuggestions.fold(name.replace("\uFEFF", "")).equals(NameSuggestions.fold(part))
        || (name.contains("_x") && name.equals(AvroNames.adjust(part)))) {
      return true;
    }
    List<FormField> fields = names.fitting(part);
    return fields.size() == 1 && names.fitting(name).equals(fields) && names.find(name) != null;
  }

  private BadEventException lacking(String part, JsonNode first, JsonNode second) {
    if (!member(first, part).isMissingNode() || !member(second, part).isMissingNode()) {
      return new BadEventException(
          "The key part "
              + UserText.quote(part)
              + " is empty, so the key could be another record's. Give the event a value for it.");
    }
    List<String> given =
        Stream.concat(first.propertyStream(), second.propertyStream())
            .map(Map.Entry::getKey)
            .filter(name -> name.length() <= FieldNameIndex.MAX_LENGTH && !isPart(name))
            .toList();
    return BadEventException.mismatch(
        "Neither the value nor the message key holds the key part "
            + UserText.quote(part)
            + ". "
            + NameSuggestions.closest(part, given)
                .map(near -> "The event has " + UserText.quote(near) + ". ")
                .orElse("")
            + "Add it, or correct "
            + SinkSettings.UPDATE_KEY_FROM
            + ". A tombstone needs a message key with each part by name.");
  }

  private static boolean isGiven(JsonNode value) {
    return !TextValues.isBlank(value) && !DebeziumUnavailableValue.is(value);
  }
}
