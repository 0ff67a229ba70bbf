package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.LogicalTypes;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.regex.Pattern;

/** Number fields. */
public final class NumberValues {
  /** Commas only in threes, and never after a lone zero: 1,5 and 0,125 are decimal commas. */
  private static final Pattern SPELLING =
      Pattern.compile(
          "[+-]?((\\d+|[1-9]\\d{0,2}(,\\d{3})+)(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d{1,9})?");

  private static final Pattern BASE64 =
      Pattern.compile("([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{4}|[A-Za-z0-9+/]{3}=|[A-Za-z0-9+/]{2}==)");

  /** Beyond any double. Writing out 1e999999999 would take a gigabyte. */
  private static final int MAX_SCALE = 400;

  private static final MathContext DOUBLE_DIGITS = new MathContext(15);

  private NumberValues() {}

  /**
   * The number as the app will store it.
   *
   * @param onRounding runs if that takes decimals away
   */
  public static String coerce(
      JsonNode value, FormField field, NumberPrecision precision, Runnable onRounding) {
    BigDecimal exact = read(value).stripTrailingZeros();
    if (value.isDouble() && exact.scale() > precision.decimalPlaces()) {
      // The last digits of 0.30000000000000004 are noise that nobody sent.
      exact = exact.round(DOUBLE_DIGITS).stripTrailingZeros();
    }
    BigDecimal stored = exact;
    if (exact.scale() > precision.decimalPlaces()) {
      onRounding.run();
      stored = exact.setScale(precision.decimalPlaces(), precision.rounding()).stripTrailingZeros();
    }
    if (stored.signum() != 0 && stored.precision() - stored.scale() > precision.integerDigits()) {
      throw BadEventException.of(
          value, "has more than the app's " + precision.integerDigits() + " integer digits.");
    }
    BigDecimal min = field.constraints().minValue();
    BigDecimal max = field.constraints().maxValue();
    if (min != null && stored.compareTo(min) < 0) {
      throw BadEventException.of(
          value, "is below the field's minimum, " + min.toPlainString() + ".");
    } else if (max != null && stored.compareTo(max) > 0) {
      throw BadEventException.of(
          value, "is above the field's maximum, " + max.toPlainString() + ".");
    }
    return stored.toPlainString();
  }

  /** An id or a revision. */
  public static long positiveWhole(JsonNode value) {
    long number = whole(value);
    if (number < 1) {
      throw BadEventException.of(value, "is not a positive number.");
    }
    return number;
  }

  public static long whole(JsonNode value) {
    try {
      return read(value).longValueExact();
    } catch (ArithmeticException e) {
      throw BadEventException.of(value, "is not a whole number of at most 18 digits.");
    }
  }

  public static BigDecimal read(JsonNode given) {
    JsonNode value = LogicalTypes.variableScale(given);
    BigDecimal number;
    if (value.isDouble()) {
      if (!Double.isFinite(value.doubleValue())) {
        throw BadEventException.of(value, "is not a finite number.");
      }
      number = BigDecimal.valueOf(value.doubleValue()).stripTrailingZeros();
    } else if (value.isNumber()) {
      number = value.decimalValue();
    } else if (value.isTextual()) {
      number = parse(value);
    } else {
      throw BadEventException.of(value, "is not a number.");
    }
    if (number.scale() > MAX_SCALE || number.scale() < -MAX_SCALE) {
      throw BadEventException.of(given, "has an exponent beyond " + MAX_SCALE + ".");
    }
    return number;
  }

  private static BigDecimal parse(JsonNode value) {
    String text = TextValues.spelling(value);
    if (SPELLING.matcher(text).matches()) {
      return new BigDecimal(text.replace(",", ""));
    }
    if (BASE64.matcher(text).matches()) {
      throw BadEventException.mismatch(
          UserText.quote(text)
              + " is not a number. If it is a Decimal that JsonConverter wrote without its schema, set decimal.format=NUMERIC on the producer's converter.");
    }
    throw BadEventException.of(
        value,
        "is not a number. Write it like 1234.5 or 1,234.5, with a point before the decimals.");
  }
}
