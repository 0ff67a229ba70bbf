package io.github.kintoneconnect.client.form;

import java.math.RoundingMode;

/**
 * How an app stores numbers. Kintone rounds extra decimals silently and refuses extra integer
 * digits.
 *
 * @param digits all digits, decimals included
 */
public record NumberPrecision(int digits, int decimalPlaces, RoundingMode rounding) {
  public static final NumberPrecision DEFAULT = new NumberPrecision(16, 4, RoundingMode.HALF_EVEN);

  public int integerDigits() {
    return digits - decimalPlaces;
  }
}
