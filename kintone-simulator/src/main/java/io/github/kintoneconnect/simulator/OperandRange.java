package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.query.ComparisonOperator;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.time.ZoneId;

/**
 * What an ordered operand stands for: one number, or a period in epoch seconds. Both ends are
 * inclusive.
 */
record OperandRange(BigDecimal first, BigDecimal last) {
  private static final BigDecimal FAR = BigDecimal.valueOf(Long.MAX_VALUE / 2);

  static OperandRange of(BigDecimal point) {
    return new OperandRange(point, point);
  }

  static OperandRange days(LocalDate first, LocalDate next, ZoneId zone) {
    return new OperandRange(
        BigDecimal.valueOf(first.atStartOfDay(zone).toEpochSecond()),
        BigDecimal.valueOf(next.atStartOfDay(zone).toEpochSecond() - 1));
  }

  boolean admits(ComparisonOperator operator, BigDecimal value) {
    return switch (operator) {
      case LESS -> value.compareTo(first) < 0;
      case AT_MOST -> value.compareTo(last) <= 0;
      case GREATER -> value.compareTo(last) > 0;
      case AT_LEAST -> value.compareTo(first) >= 0;
      default -> value.compareTo(first) >= 0 && value.compareTo(last) <= 0;
    };
  }

  /** The least whole number that the operator admits. */
  long min(ComparisonOperator operator) {
    return switch (operator) {
      case LESS, AT_MOST -> Long.MIN_VALUE;
      case GREATER -> whole(last, RoundingMode.FLOOR) + 1;
      default -> whole(first, RoundingMode.CEILING);
    };
  }

  /** The greatest whole number that the operator admits. */
  long max(ComparisonOperator operator) {
    return switch (operator) {
      case GREATER, AT_LEAST -> Long.MAX_VALUE;
      case LESS -> whole(first, RoundingMode.CEILING) - 1;
      default -> whole(last, RoundingMode.FLOOR);
    };
  }

  private static long whole(BigDecimal value, RoundingMode rounding) {
    return value.min(FAR).max(FAR.negate()).setScale(0, rounding).longValue();
  }
}
