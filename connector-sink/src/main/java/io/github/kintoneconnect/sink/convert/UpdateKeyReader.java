package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.kintoneconnect.client.form.FieldConstraints;
import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.sink.convert.value.NumberValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.DebeziumUnavailableValue;
import io.github.kintoneconnect.sink.event.SinkEvent;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds an event's update key, and spells it so that equal keys are equal strings. */
final class UpdateKeyReader {
  private static final Pattern GARBLED = Pattern.compile("^\".*\"$|[\\x00\\uFFFD]");

  private final WritableForm layout;
  private final FieldNameMatcher names;
  private final FieldRenames renames;

  UpdateKeyReader(WritableForm layout, FieldNameMatcher names, FieldRenames renames) {
    this.layout = layout;
    this.names = names;
    this.renames = renames;
  }

  /** The key in the value or else in the message key. Insert mode's is empty. */
  Optional<String> ofRow(SinkEvent event, Map<String, JsonNode> matched) {
    if (layout.key().isEmpty()) {
      return Optional.of("");
    }
    JsonNode inValue =
        layout.byId()
            ? named(event.fields())
            : FieldValueConverter.unwrap(
                matched.getOrDefault(layout.key(), MissingNode.getInstance()));
    if (!inValue.isMissingNode()
        && TextValues.isBlank(inValue)
        && TextValues.isBlank(named(event.key()))) {
      throw new BadEventException(
          "The key " + UserText.quote(layout.key()) + " is empty. Give the event a value for it.");
    }
    return first(inValue, named(event.key()))
        .or(() -> bare(event.key()))
        .map(value -> spell(value, true));
  }

  /** The message key comes first, since a deleted row's other columns may be mere placeholders. */
  Optional<String> ofDeletion(SinkEvent event) {
    return first(named(event.key()), named(event.fields()))
        .or(() -> bare(event.key()))
        .map(value -> spell(value, false));
  }

  /** Whether a tombstone with this row's message key would delete another record than the row's. */
  boolean hasOtherInMessageKey(SinkEvent event, String key) {
    try {
      return bare(event.key()).filter(other -> !spell(other, false).equals(key)).isPresent();
    } catch (BadEventException rejectedAsATombstoneToo) {
      return false;
    }
  }

  BadEventException missing() {
    return BadEventException.mismatch(
        "Neither the value nor the message key holds the key "
            + UserText.quote(layout.key())
            + ". Add it, or map the name that holds it with field.renames.");
  }

  /**
   * Only a name counts: taking the source's {@code _id} for an order number would hit a stranger.
   */
  private JsonNode named(JsonNode object) {
    JsonNode found = MissingNode.getInstance();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      if (isKey(name)
          && (found.isMissingNode() || names.isRenamed(name) || name.equals(layout.key()))) {
        found = FieldValueConverter.unwrap(member.getValue());
        if (names.isRenamed(name)) {
          break;
        }
      }
    }
    return found;
  }

  private boolean isKey(String name) {
    if (layout.byId()) {
      return renames.apply(name).equals(Form.ID) || renames.apply(name).equals("_id");
    }
    FormField field = names.find(name);
    return field != null && field.code().equals(layout.key());
  }

  /**
   * A message key that is the value itself. StringConverter lets any other format through garbled.
   */
  private static Optional<JsonNode> bare(JsonNode messageKey) {
    String text = messageKey.asText();
    if (messageKey.isContainerNode() || text.startsWith("Struct{")) {
      return Optional.empty();
    } else if (GARBLED.matcher(text).find()) {
      throw BadEventException.mismatch(
          "The message key "
              + UserText.quote(text)
              + " looks like JSON, Avro or another encoding read as text. Check key.converter.");
    }
    return first(messageKey);
  }

  private static Optional<JsonNode> first(JsonNode... candidates) {
    return Stream.of(candidates)
        .filter(value -> !TextValues.isBlank(value) && !DebeziumUnavailableValue.is(value))
        .findFirst();
  }

  private String spell(JsonNode value, boolean written) {
    try {
      if (layout.byId()) {
        return Long.toString(NumberValues.positiveWhole(value));
      }
      FormField field =
          written ? layout.field(layout.key()) : unlimited(layout.field(layout.key()));
      if (field.type() == FieldType.NUMBER) {
        return NumberValues.coerce(
            value,
            field,
            layout.precision(),
            () -> {
              throw BadEventException.of(
                  value,
                  "has more than the app's "
                      + layout.precision().decimalPlaces()
                      + " decimals, and rounding it could hit another record.");
            });
      }
      String text = TextValues.coerce(value, field);
      if (!QueryOperand.Literal.canHold(text)) {
        throw BadEventException.of(
            value,
            "holds a control character, by which no record can be found. Remove it, or check key.converter.");
      }
      return text;
    } catch (BadEventException e) {
      throw e.in("Key " + UserText.quote(layout.key()));
    }
  }

  /** A record can be older than its field's limits, and a deletion is not held to them. */
  private static FormField unlimited(FormField key) {
    return new FormField(
        key.code(),
        key.label(),
        key.type(),
        key.enabled(),
        key.access(),
        new FieldConstraints(false, true, null, null, null, null, List.of(), ""),
        key.defaultValue(),
        key.calcFormat(),
        key.lookup(),
        key.columns());
  }
}
