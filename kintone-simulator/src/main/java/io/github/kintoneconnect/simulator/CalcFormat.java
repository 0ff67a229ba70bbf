package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Locale;

/** How a calculated field shows its number. Dates and times count in seconds. */
public enum CalcFormat {
  NUMBER,
  NUMBER_DIGIT,
  DATETIME,
  DATE,
  TIME,
  HOUR_MINUTE,
  DAY_HOUR_MINUTE;

  String show(BigDecimal value, NumberPrecisionSetting precision) {
    long seconds = value.longValue();
    try {
      return switch (this) {
        case NUMBER, NUMBER_DIGIT ->
            precision.fits(value) ? ScalarFormats.plain(precision.round(value)) : "";
        case DATETIME -> ScalarFormats.minute(seconds);
        case DATE -> LocalDate.ofEpochDay(Math.floorDiv(seconds, 86_400)).toString();
        case TIME -> hoursAndMinutes(Math.floorMod(seconds, 86_400));
        case HOUR_MINUTE, DAY_HOUR_MINUTE ->
            (seconds < 0 ? "-" : "") + hoursAndMinutes(Math.abs(seconds));
      };
    } catch (DateTimeException e) {
      return "";
    }
  }

  private static String hoursAndMinutes(long seconds) {
    return String.format(Locale.ROOT, "%02d:%02d", seconds / 3600, seconds / 60 % 60);
  }
}
