package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.github.kintoneconnect.client.form.FieldConstraints;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.sink.config.KeyParts;
import io.github.kintoneconnect.sink.config.SinkSettings;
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
import org.jspecify.annotations.Nullable;

/** Finds an event's update key, and gives it one form, so that equal keys are equal strings. */
final class UpdateKeyReader {
  private static final Pattern WRONGLY_DECODED = Pattern.compile("^\".*\"$|[\\x00\\uFFFD]");

  private static final String TRIM_ADVICE =
      " To strip the white space, set " + SinkSettings.UPDATE_KEY_TRIM + "=true.";

  private final WritableForm form;
  private final FieldNameMatcher names;
  private final FieldRenames renames;
  private final @Nullable KeyPartReader parts;

  UpdateKeyReader(WritableForm form, FieldNameMatcher names, FieldRenames renames) {
    this.form = form;
    this.names = names;
    this.renames = renames;
    KeyParts keyParts = form.route().keyParts();
    this.parts =
        keyParts == null ? null : new KeyPartReader(keyParts, form.trimsKey(), names, renames);
  }

  /** Whether {@code update.key.from} uses this name of an event, which then need not be a field. */
  boolean isPart(String name) {
    return parts != null && parts.isPart(name);
  }

  /** The key in the value or else in the message key. Insert mode's is empty. */
  Optional<String> ofRow(SinkEvent event, Map<String, JsonNode> matched) {
    if (form.key().isEmpty()) {
      return Optional.of("");
    } else if (parts != null) {
      return Optional.of(fromParts(parts, event.fields(), event.key(), event.key(), true));
    }
    JsonNode inValue =
        form.byId()
            ? keyMember(event.fields())
            : FieldValueConverter.unwrap(
                matched.getOrDefault(form.key(), MissingNode.getInstance()));
    if (!inValue.isMissingNode()
        && TextValues.isBlank(inValue)
        && TextValues.isBlank(keyMember(event.key()))) {
      throw new BadEventException(
          "The key " + UserText.quote(form.key()) + " is empty. Give the event a value for it.");
    }
    return firstPresent(inValue, keyMember(event.key()))
        .or(() -> plainMessageKey(event.key()))
        .map(value -> canonical(value, true));
  }

  /** The message key comes first, since a deleted row's other columns may be mere placeholders. */
  Optional<String> ofDeletion(SinkEvent event) {
    if (parts != null) {
      return Optional.of(fromParts(parts, event.key(), event.fields(), event.key(), false));
    }
    return firstPresent(keyMember(event.key()), keyMember(event.fields()))
        .or(() -> plainMessageKey(event.key()))
        .map(value -> canonical(value, false));
  }

  /** Whether a tombstone with this row's message key would delete another record than the row's. */
  boolean hasOtherInMessageKey(SinkEvent event, String key) {
    try {
      return plainMessageKey(event.key())
          .filter(other -> parts == null || parts.hasOnePart())
          .map(other -> parts == null ? other : joined(parts, List.of(other)))
          .filter(other -> !canonical(other, false).equals(key))
          .isPresent();
    } catch (BadEventException rejectedInATombstoneToo) {
      return false;
    }
  }

  /**
   * The warning for a key that was not trimmed. It is the same for each key, so it is logged once.
   */
  List<String> paddingWarning(String key) {
    return (parts == null ? isPadded(key) : parts.split(key).anyMatch(UpdateKeyReader::isPadded))
        ? List.of(
            "Values of the key "
                + UserText.quote(form.key())
                + " begin or end with white space. Kintone compares keys exactly, so such a key names another record than the same text without it, in a deletion too."
                + TRIM_ADVICE)
        : List.of();
  }

  /** The warning for an event whose own value for the key field gives way to the joined parts. */
  List<String> replacementWarning(@Nullable JsonNode given, String key) {
    if (parts == null || given == null || parts.isPart(form.key())) {
      return List.of();
    }
    JsonNode value = FieldValueConverter.unwrap(given);
    return TextValues.isBlank(value) || value.asText().equals(key)
        ? List.of()
        : List.of(
            "Events have a value of their own for "
                + UserText.quote(form.key())
                + ". It is not written, because "
                + SinkSettings.UPDATE_KEY_FROM
                + " gives the key.");
  }

  BadEventException missing() {
    return BadEventException.mismatch(
        "Neither the value nor the message key holds the key "
            + UserText.quote(form.key())
            + ". Add it, or map the name that holds it with field.renames.");
  }

  private String fromParts(
      KeyPartReader reader, JsonNode first, JsonNode second, JsonNode messageKey, boolean written) {
    // Only a key of one part can be a plain message key: which of several parts would it be?
    Optional<JsonNode> plain =
        reader.hasOnePart() && !reader.isNamedIn(first, second)
            ? plainMessageKey(messageKey)
            : Optional.empty();
    return canonical(
        joined(reader, plain.isPresent() ? List.of(plain.get()) : reader.values(first, second)),
        written);
  }

  /** A number is not escaped, although it may hold the separator as its sign or point. */
  private JsonNode joined(KeyPartReader reader, List<JsonNode> values) {
    return form.byId() || form.field(form.key()).type() == FormFieldType.NUMBER
        ? values.get(0)
        : TextNode.valueOf(reader.join(values));
  }

  /**
   * The member that is named like the key. An object's only member is not enough: taking the
   * source's {@code _id} for an order number would change an unrelated record.
   */
  JsonNode keyMember(JsonNode object) {
    JsonNode found = MissingNode.getInstance();
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      String name = member.getKey();
      if (isKey(name)
          && (found.isMissingNode() || names.isRenamed(name) || name.equals(form.key()))) {
        found = FieldValueConverter.unwrap(member.getValue());
        if (names.isRenamed(name)) {
          break;
        }
      }
    }
    return found;
  }

  private boolean isKey(String name) {
    if (form.byId()) {
      return renames.apply(name).equals(Form.ID) || renames.apply(name).equals("_id");
    }
    // A name that is in doubt matters here only if it could mean the key.
    return names.fitting(name).stream().anyMatch(field -> field.code().equals(form.key()))
        && names.find(name) != null;
  }

  /**
   * A message key that is the value itself. StringConverter lets any other format through garbled.
   */
  private static Optional<JsonNode> plainMessageKey(JsonNode messageKey) {
    String text = messageKey.asText();
    if (messageKey.isContainerNode() || text.startsWith("Struct{")) {
      return Optional.empty();
    } else if (WRONGLY_DECODED.matcher(text).find()) {
      throw BadEventException.mismatch(
          "The message key "
              + UserText.quote(text)
              + " looks like JSON, Avro or another encoding read as text. Check key.converter.");
    }
    return firstPresent(messageKey);
  }

  private static Optional<JsonNode> firstPresent(JsonNode... candidates) {
    return Stream.of(candidates)
        .filter(value -> !TextValues.isBlank(value) && !DebeziumUnavailableValue.is(value))
        .findFirst();
  }

  private String canonical(JsonNode value, boolean written) {
    try {
      if (form.byId()) {
        return Long.toString(NumberValues.positiveWhole(value));
      }
      FormField field = written ? form.field(form.key()) : withoutLimits(form.field(form.key()));
      if (field.type() == FormFieldType.NUMBER) {
        return NumberValues.convert(
            value,
            field,
            form.precision(),
            () -> {
              throw BadEventException.of(
                  value,
                  "has more than the app's "
                      + form.precision().decimalPlaces()
                      + " decimals, and rounding it could match another record. Send it with fewer decimals.");
            });
      }
      return text(value, field);
    } catch (BadEventException e) {
      throw e.in("Key " + UserText.quote(form.key()));
    }
  }

  private String text(JsonNode given, FormField field) {
    JsonNode value = given;
    boolean padded = given.isTextual() && isPadded(given.asText());
    if (padded && form.trimsKey()) {
      value = TextNode.valueOf(TextValues.trim(given.asText()));
      if (value.asText().isEmpty()) {
        throw BadEventException.of(given, "is empty once trimmed. Give the event a value for it.");
      }
    }
    try {
      String text = TextValues.convert(value, field);
      if (!QueryOperand.Literal.canHold(text)) {
        throw BadEventException.of(
            value,
            "holds a control character, by which no record can be found. Remove it, or check key.converter.");
      }
      return text;
    } catch (BadEventException e) {
      throw padded && !form.trimsKey() ? new BadEventException(e.problem() + TRIM_ADVICE) : e;
    }
  }

  private static boolean isPadded(String key) {
    return TextValues.trim(key).length() != key.length();
  }

  /** A record can be older than its field's limits, and a deletion is not held to them. */
  private static FormField withoutLimits(FormField key) {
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
