package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Objects;

/** Checks one value against its field, and turns it into what Kintone would store. */
final class ValueRules {
  private static final int MAX_UNIQUE_LENGTH = 64;

  private final Form form;
  private final Violations violations;

  ValueRules(Form form, Violations violations) {
    this.form = form;
    this.violations = violations;
  }

  /** The value to store. A refused one is reported under the path and stored as empty. */
  String scalar(Field field, String text, String path) {
    if (text.isEmpty()) {
      return field.type == FieldType.RADIO_BUTTON ? String.join("", field.defaults) : "";
    }
    return switch (field.type) {
      case NUMBER -> number(field, text, path);
      case DATE -> {
        LocalDate date = Scalars.date(text);
        yield date == null ? malformed(field, path) : date.toString();
      }
      case DATETIME, CREATED_TIME, UPDATED_TIME -> {
        Long second = Scalars.date(text) == null ? Scalars.epochSecond(text) : null;
        yield second == null ? malformed(field, path) : Scalars.minute(second);
      }
      case TIME -> Scalars.isTime(text) ? text : malformed(field, path);
      case DROP_DOWN, RADIO_BUTTON, CHECK_BOX, MULTI_SELECT, CATEGORY, STATUS ->
          option(field, text, path);
      default -> text(field, text, path);
    };
  }

  String option(Field field, String label, String path) {
    return field.options.contains(label) ? label : refuse(path, Message.NOT_AN_OPTION.with(label));
  }

  private String number(Field field, String text, String path) {
    BigDecimal exact = Scalars.number(text);
    if (exact == null) {
      // Kintone drops text in a table's number cell without a word.
      return form.tableOf(field) != null ? "" : refuse(path, Message.NOT_A_NUMBER);
    }
    if (!form.precision.fits(exact)) {
      return refuse(path, Message.TOO_MANY_DIGITS);
    }
    BigDecimal number = form.precision.round(exact);
    if (field.minValue != null && number.compareTo(field.minValue) < 0) {
      return refuse(path, Message.TOO_SMALL.with(field.minValue));
    }
    if (field.maxValue != null && number.compareTo(field.maxValue) > 0) {
      return refuse(path, Message.TOO_LARGE.with(field.maxValue));
    }
    return Scalars.plain(number);
  }

  /** Kintone counts UTF-16 units, so 𠮷 and most emoji count as two. */
  private String text(Field field, String text, String path) {
    if (field.minLength != null && text.length() < field.minLength) {
      return refuse(path, Message.TOO_SHORT.with(field.minLength));
    }
    int max =
        Math.min(
            Objects.requireNonNullElse(field.maxLength, Integer.MAX_VALUE),
            field.unique ? MAX_UNIQUE_LENGTH : Integer.MAX_VALUE);
    return text.length() > max ? refuse(path, Message.TOO_LONG.with(max)) : text;
  }

  private String malformed(Field field, String path) {
    return refuse(path, Message.BAD_FORMAT.with(field.type));
  }

  private String refuse(String path, Message reason) {
    violations.add(path, reason);
    return "";
  }

  /** A key as the unique index holds it: numbers match by value, text exactly. */
  static String indexKey(Field field, String text) {
    BigDecimal number = field.type == FieldType.NUMBER ? Scalars.number(text) : null;
    return number == null ? text : Scalars.plain(number);
  }
}
