package io.github.kintoneconnect.sink.convert.value;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.LogicalTypes;
import java.math.BigDecimal;
import java.math.MathContext;

/** Converts values for number fields, ids and revisions. */
public final class NumberValues {
  /** Beyond any double. Writing out 1e999999999 would take a gigabyte. */
  private static final int MAX_SCALE = 400;

  private static final MathContext DOUBLE_DIGITS = new MathContext(15);

  private static final String CORRECT_OR_CHANGE_LIMIT = ". Correct it, or change the limit.";

  private NumberValues() {}

  /**
   * The number as the app will store it.
   *
   * @param onRounding runs if that takes decimals away
   */
  public static String convert(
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
          value,
          "has more than the app's "
              + precision.integerDigits()
              + " integer digits. Correct it, or raise the number of digits in the app's advanced settings.");
    }
    BigDecimal min = field.constraints().minValue();
    BigDecimal max = field.constraints().maxValue();
    if (min != null && stored.compareTo(min) < 0) {
      throw BadEventException.of(
          value, "is below the field's minimum, " + min.toPlainString() + CORRECT_OR_CHANGE_LIMIT);
    } else if (max != null && stored.compareTo(max) > 0) {
      throw BadEventException.of(
          value, "is above the field's maximum, " + max.toPlainString() + CORRECT_OR_CHANGE_LIMIT);
    }
    return stored.toPlainString();
  }

  /** An id or a revision. */
  public static long positiveWhole(JsonNode value) {
    long number = whole(value);
    if (number < 1) {
      throw BadEventException.of(value, "is not a positive number. Ids and revisions start at 1.");
    }
    return number;
  }

  /** A count, such as the size of a file. */
  public static long whole(JsonNode value) {
    try {
      return read(value).longValueExact();
    } catch (ArithmeticException e) {
      throw BadEventException.of(
          value, "is not a whole number of at most 18 digits. Send one like 42.");
    }
  }

  static BigDecimal read(JsonNode given) {
    JsonNode value = LogicalTypes.variableScale(given);
    BigDecimal number;
    if (value.isDouble()) {
      if (!Double.isFinite(value.doubleValue())) {
        throw BadEventException.of(value, "is not a finite number. Send null to clear the field.");
      }
      number = BigDecimal.valueOf(value.doubleValue()).stripTrailingZeros();
    } else if (value.isNumber()) {
      number = value.decimalValue();
    } else if (value.isTextual()) {
      number = AmountParser.parse(value);
    } else {
      throw BadEventException.of(value, "is not a number. Send one number, like 1234.5.");
    }
    if (number.scale() > MAX_SCALE || number.scale() < -MAX_SCALE) {
      throw BadEventException.of(given, "has an exponent beyond " + MAX_SCALE + ". Correct it.");
    }
    return number;
  }
}
