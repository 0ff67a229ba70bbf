package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.POJONode;
import io.github.kintoneconnect.client.form.FieldConstraints;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.EventJson;
import java.util.Objects;

/** Converts values for text fields, and gives the plain text of any single value. */
public final class TextValues {
  private static final int MAX_UNIQUE_LENGTH = 64;

  /** Next line, the zero-width space and the byte-order mark. */
  private static final String OTHER_WHITE_SPACE = "\u0085\u200B\uFEFF";

  private TextValues() {}

  public static boolean isBlank(JsonNode value) {
    return value.isNull()
        || value.isMissingNode()
        || (value.isTextual() && value.asText().isBlank());
  }

  /** The text as it is, if the field can hold it. */
  public static String convert(JsonNode value, FormField field) {
    String text =
        value.isContainerNode() && field.type() == FormFieldType.MULTI_LINE_TEXT
            ? EventJson.show(value)
            : plain(value);
    for (int i = 0; i < text.length(); ) {
      int character = text.codePointAt(i);
      if (character >= Character.MIN_SURROGATE && character <= Character.MAX_SURROGATE) {
        throw BadEventException.of(
            value,
            "holds half of a surrogate pair. Something cut the text inside a character: cut it between characters.");
      }
      i += Character.charCount(character);
    }
    // Kintone counts UTF-16 units, and holds an empty value to the minimum too.
    int length = text.length();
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
              + " characters"
              + (length == text.codePointCount(0, length)
                  ? ""
                  : " (Kintone counts an emoji or a rare kanji as two)")
              + ", and the field takes "
              + (length < min ? "at least " + min : "at most " + max)
              + (length < min ? ". Send a longer text." : ". Send a shorter text."));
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

  /**
   * The text without white space at its ends. Unlike {@code strip}, this covers no-break spaces.
   */
  public static String trim(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isWhiteSpace(text.charAt(start))) {
      start++;
    }
    while (start < end && isWhiteSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isWhiteSpace(char character) {
    return (character <= ' ' || character > '~')
        && (Character.isWhitespace(character)
            || Character.isSpaceChar(character)
            || OTHER_WHITE_SPACE.indexOf(character) >= 0);
  }
}
