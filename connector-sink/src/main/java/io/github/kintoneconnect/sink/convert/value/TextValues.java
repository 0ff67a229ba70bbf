package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.POJONode;
import io.github.kintoneconnect.client.form.FieldConstraints;
import io.github.kintoneconnect.client.form.FieldType;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.EventJson;
import java.util.Objects;

/** Text fields, and the plain text of any scalar. */
public final class TextValues {
  private static final int MAX_UNIQUE_LENGTH = 64;
  private static final int MAX_SPELLING = 200;

  private TextValues() {}

  public static boolean isBlank(JsonNode value) {
    return value.isNull()
        || value.isMissingNode()
        || (value.isTextual() && value.asText().isBlank());
  }

  public static String coerce(JsonNode value, FormField field) {
    String text =
        value.isContainerNode() && field.type() == FieldType.MULTI_LINE_TEXT
            ? EventJson.show(value)
            : plain(value);
    if (text.isEmpty()) {
      return text;
    }
    int length = 0;
    for (int i = 0; i < text.length(); length++) {
      int character = text.codePointAt(i);
      if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
        throw BadEventException.of(
            value, "holds half of a surrogate pair. Something cut the text inside a character.");
      }
      i += Character.charCount(character);
    }
    FieldConstraints limits = field.constraints();
    int min = Objects.requireNonNullElse(limits.minLength(), 0);
    int max =
        Math.min(
            Objects.requireNonNullElse(limits.maxLength(), Integer.MAX_VALUE),
            limits.unique() ? MAX_UNIQUE_LENGTH : Integer.MAX_VALUE);
    if (length < min || length > max) {
      throw BadEventException.of(
          value,
          "has "
              + length
              + " characters, and the field takes "
              + (length < min ? "at least " + min : "at most " + max)
              + ".");
    }
    return text;
  }

  /** A scalar as a person would write it. */
  public static String plain(JsonNode value) {
    if (value.isNull() || value.isMissingNode()) {
      return "";
    } else if (value.isNumber()) {
      return NumberValues.read(value).toPlainString();
    } else if (value.isContainerNode()) {
      throw BadEventException.of(
          value, "is not a single value. Only a text area takes an object or a list, as JSON.");
    } else if (value.isBinary()) {
      throw BadEventException.of(value, "is bytes, shown here as base64. Send text.");
    }
    return value instanceof POJONode ? EventJson.show(value) : value.asText();
  }

  /** The text of a number, a date or a time, with full-width characters and outer spaces gone. */
  public static String spelling(JsonNode value) {
    String text = value.asText().strip();
    if (text.length() > MAX_SPELLING) {
      throw BadEventException.of(value, "is too long for a number, a date or a time.");
    }
    // NFKC would also turn 10² into 102.
    StringBuilder narrow = new StringBuilder(text);
    for (int i = 0; i < text.length(); i++) {
      char character = text.charAt(i);
      if (character >= '！' && character <= '～') {
        narrow.setCharAt(i, (char) (character - '！' + '!'));
      } else if (character == '−' || Character.isSpaceChar(character)) {
        narrow.setCharAt(i, character == '−' ? '-' : ' ');
      }
    }
    return narrow.toString().strip();
  }
}
