package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Set;

/** An app's setting for numbers: digits in all, of which some are decimals. */
record NumberPrecisionSetting(int digits, int decimalPlaces, RoundingMode rounding) {
  static final NumberPrecisionSetting DEFAULT =
      new NumberPrecisionSetting(16, 4, RoundingMode.HALF_EVEN);

  NumberPrecisionSetting {
    if (digits < 1 || digits > 30 || decimalPlaces < 0 || decimalPlaces > Math.min(10, digits)) {
      throw new IllegalArgumentException(
          "An app keeps 1 to 30 digits, of which at most 10 are decimals");
    }
    if (!Set.of(RoundingMode.HALF_EVEN, RoundingMode.UP, RoundingMode.DOWN).contains(rounding)) {
      throw new IllegalArgumentException("An app rounds HALF_EVEN, UP or DOWN, not " + rounding);
    }
  }

  BigDecimal round(BigDecimal value) {
    return value.scale() > decimalPlaces ? value.setScale(decimalPlaces, rounding) : value;
  }

  boolean fits(BigDecimal value) {
    BigDecimal rounded = round(value);
    return rounded.signum() == 0 || rounded.precision() - rounded.scale() <= digits - decimalPlaces;
  }
}
