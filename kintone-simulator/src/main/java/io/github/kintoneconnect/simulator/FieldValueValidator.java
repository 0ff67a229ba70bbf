package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Objects;

/** Checks one value against its field, and turns it into what Kintone would store. */
final class FieldValueValidator {
  private static final int MAX_UNIQUE_LENGTH = 64;

  private final FormDefinition form;
  private final ValidationErrors errors;

  FieldValueValidator(FormDefinition form, ValidationErrors errors) {
    this.form = form;
    this.errors = errors;
  }

  /** The value to store. A refused one is reported under the path and stored as empty. */
  String scalar(Field field, String text, String path) {
    if (text.isEmpty()) {
      return field.type == FieldType.RADIO_BUTTON ? String.join("", field.defaults) : "";
    }
    return switch (field.type) {
      case NUMBER -> number(field, text, path);
      case DATE -> {
        LocalDate date = ScalarFormats.date(text);
        yield date == null ? malformed(field, path) : date.toString();
      }
      case DATETIME, CREATED_TIME, UPDATED_TIME -> {
        Long second = ScalarFormats.date(text) == null ? ScalarFormats.epochSecond(text) : null;
        yield second == null ? malformed(field, path) : ScalarFormats.minute(second);
      }
      case TIME -> ScalarFormats.isTime(text) ? text : malformed(field, path);
      case DROP_DOWN, RADIO_BUTTON, CHECK_BOX, MULTI_SELECT, CATEGORY, STATUS ->
          option(field, text, path);
      default -> text(field, text, path);
    };
  }

  String option(Field field, String label, String path) {
    return field.options.contains(label)
        ? label
        : refuse(path, BilingualMessage.NOT_AN_OPTION.with(label));
  }

  private String number(Field field, String text, String path) {
    BigDecimal exact = ScalarFormats.number(text);
    if (exact == null) {
      // Kintone drops text in a table's number cell without a word.
      return form.tableOf(field) != null ? "" : refuse(path, BilingualMessage.NOT_A_NUMBER);
    }
    if (!form.precision.fits(exact)) {
      return refuse(path, BilingualMessage.TOO_MANY_DIGITS);
    }
    BigDecimal number = form.precision.round(exact);
    if (field.minValue != null && number.compareTo(field.minValue) < 0) {
      return refuse(path, BilingualMessage.TOO_SMALL.with(field.minValue));
    }
    if (field.maxValue != null && number.compareTo(field.maxValue) > 0) {
      return refuse(path, BilingualMessage.TOO_LARGE.with(field.maxValue));
    }
    return ScalarFormats.plain(number);
  }

  /** Kintone counts UTF-16 units, so 𠮷 and most emoji count as two. */
  private String text(Field field, String text, String path) {
    if (field.minLength != null && text.length() < field.minLength) {
      return refuse(path, BilingualMessage.TOO_SHORT.with(field.minLength));
    }
    int max =
        Math.min(
            Objects.requireNonNullElse(field.maxLength, Integer.MAX_VALUE),
            field.unique ? MAX_UNIQUE_LENGTH : Integer.MAX_VALUE);
    return text.length() > max ? refuse(path, BilingualMessage.TOO_LONG.with(max)) : text;
  }

  private String malformed(Field field, String path) {
    return refuse(path, BilingualMessage.BAD_FORMAT.with(field.type));
  }

  private String refuse(String path, BilingualMessage reason) {
    errors.add(path, reason);
    return "";
  }

  /** A key as the unique index holds it: numbers match by value, text exactly. */
  static String indexKey(Field field, String text) {
    BigDecimal number = field.type == FieldType.NUMBER ? ScalarFormats.number(text) : null;
    return number == null ? text : ScalarFormats.plain(number);
  }
}
