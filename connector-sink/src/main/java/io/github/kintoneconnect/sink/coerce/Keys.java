package io.github.kintoneconnect.sink.coerce;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.kintoneconnect.client.form.Constraints;
import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.query.Operand;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.Renames;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.Event;
import io.github.kintoneconnect.sink.event.Unavailable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds an event's update key, and spells it so that equal keys are equal strings. */
final class Keys {
  private static final Pattern GARBLED = Pattern.compile("^\".*\"$|[\\x00\\uFFFD]");

  private final Layout layout;
  private final FieldNames names;
  private final Renames renames;

  Keys(Layout layout, FieldNames names, Renames renames) {
    this.layout = layout;
    this.names = names;
    this.renames = renames;
  }

  /** The key in the value or else in the message key. Insert mode's is empty. */
  Optional<String> ofRow(Event event, Map<String, JsonNode> matched) {
    if (layout.key().isEmpty()) {
      return Optional.of("");
    }
    JsonNode inValue =
        layout.byId()
            ? named(event.fields())
            : RecordValues.unwrap(matched.getOrDefault(layout.key(), MissingNode.getInstance()));
    if (!inValue.isMissingNode() && Texts.isBlank(inValue) && Texts.isBlank(named(event.key()))) {
      throw new BadEventException(
          "The key " + UserText.quote(layout.key()) + " is empty. Give the event a value for it.");
    }
    return first(inValue, named(event.key()))
        .or(() -> bare(event.key()))
        .map(value -> spell(value, true));
  }

  /** The message key comes first, since a deleted row's other columns may be mere placeholders. */
  Optional<String> ofDeletion(Event event) {
    return first(named(event.key()), named(event.fields()))
        .or(() -> bare(event.key()))
        .map(value -> spell(value, false));
  }

  /** Whether a tombstone with this row's message key would delete another record than the row's. */
  boolean hasOtherInMessageKey(Event event, String key) {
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
        found = RecordValues.unwrap(member.getValue());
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
        .filter(value -> !Texts.isBlank(value) && !Unavailable.is(value))
        .findFirst();
  }

  private String spell(JsonNode value, boolean written) {
    try {
      if (layout.byId()) {
        return Long.toString(Numbers.positiveWhole(value));
      }
      FormField field =
          written ? layout.field(layout.key()) : unlimited(layout.field(layout.key()));
      if (field.type() == FieldType.NUMBER) {
        return Numbers.coerce(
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
      String text = Texts.coerce(value, field);
      if (!Operand.Literal.canHold(text)) {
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
        new Constraints(false, true, null, null, null, null, List.of(), ""),
        key.defaultValue(),
        key.calcFormat(),
        key.lookup(),
        key.columns());
  }
}
