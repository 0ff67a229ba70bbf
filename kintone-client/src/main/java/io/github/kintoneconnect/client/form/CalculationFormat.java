package io.github.kintoneconnect.client.form;

/** How a calc field writes its result. The last two are durations, such as {@code 49:30}. */
public enum CalculationFormat {
  NUMBER,
  NUMBER_DIGIT,
  DATETIME,
  DATE,
  TIME,
  HOUR_MINUTE,
  DAY_HOUR_MINUTE,
  UNKNOWN
}
