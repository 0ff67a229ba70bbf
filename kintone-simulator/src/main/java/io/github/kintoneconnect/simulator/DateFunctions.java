package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.query.ParsedOperand;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAdjusters;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The date functions of the query language, each of which stands for a run of days. Weeks start on
 * Sunday.
 */
final class DateFunctions {
  private static final Pattern PERIOD = Pattern.compile("(THIS|LAST|NEXT)_(WEEK|MONTH|YEAR)");
  private static final Set<String> UNITS = Set.of("DAYS", "WEEKS", "MONTHS", "YEARS");

  private final LocalDate today;
  private final ZoneId zone;

  /** Days will begin and end in {@code zone}. */
  DateFunctions(LocalDate today, ZoneId zone) {
    this.today = today;
    this.zone = zone;
  }

  /** The function's days, or null if there is no such function or its arguments are wrong. */
  @Nullable OperandRange evaluate(ParsedOperand function) {
    List<String> arguments = function.arguments();
    try {
      Matcher period = PERIOD.matcher(function.text());
      if (period.matches() && arguments.size() <= 1) {
        int shift = List.of("LAST", "THIS", "NEXT").indexOf(period.group(1)) - 1;
        return period(period.group(2), shift, String.join("", arguments));
      }
      if (function.text().equals("FROM_TODAY")
          && arguments.size() == 2
          && UNITS.contains(arguments.get(1))) {
        return day(
            today.plus(Integer.parseInt(arguments.get(0)), ChronoUnit.valueOf(arguments.get(1))));
      }
      int index = List.of("YESTERDAY", "TODAY", "TOMORROW").indexOf(function.text());
      return index >= 0 && arguments.isEmpty() ? day(today.plusDays(index - 1L)) : null;
    } catch (IllegalArgumentException | DateTimeException e) {
      return null;
    }
  }

  OperandRange day(LocalDate day) {
    return OperandRange.days(day, day.plusDays(1), zone);
  }

  private @Nullable OperandRange period(String unit, int shift, String argument) {
    if (unit.equals("WEEK")) {
      LocalDate sunday =
          today.plusWeeks(shift).with(TemporalAdjusters.previousOrSame(DayOfWeek.SUNDAY));
      return argument.isEmpty()
          ? OperandRange.days(sunday, sunday.plusWeeks(1), zone)
          : day(sunday.with(TemporalAdjusters.nextOrSame(DayOfWeek.valueOf(argument))));
    }
    if (unit.equals("MONTH")) {
      LocalDate first = today.withDayOfMonth(1).plusMonths(shift);
      if (argument.isEmpty()) {
        return OperandRange.days(first, first.plusMonths(1), zone);
      }
      int day = argument.equals("LAST") ? first.lengthOfMonth() : Integer.parseInt(argument);
      return day < 1 || day > 31
          ? null
          : day(first.plusDays(Math.min(day - 1, first.lengthOfMonth())));
    }
    LocalDate first = today.withDayOfYear(1).plusYears(shift);
    return argument.isEmpty() ? OperandRange.days(first, first.plusYears(1), zone) : null;
  }
}
