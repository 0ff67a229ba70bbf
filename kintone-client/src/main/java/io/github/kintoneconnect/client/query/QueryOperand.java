package io.github.kintoneconnect.client.query;

import io.github.kintoneconnect.client.text.UserText;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The right-hand side of a comparison. */
public sealed interface QueryOperand {
  /** This operand in the query language. */
  String render();

  static QueryOperand of(String text) {
    return new Literal(text);
  }

  static QueryOperand of(long number) {
    return new Numeral(BigDecimal.valueOf(number));
  }

  /** A datetime, cut to the minute: Kintone shows no seconds and may compare hidden ones. */
  static QueryOperand minuteOf(Instant instant) {
    return new Literal(instant.truncatedTo(ChronoUnit.MINUTES).toString());
  }

  /** Text in double quotes. */
  record Literal(String text) implements QueryOperand {
    public Literal {
      if (!canHold(text)) {
        throw new IllegalArgumentException(
            "A Kintone query cannot hold "
                + UserText.quote(text)
                + ": it has no escape for control characters other than tab and line feed.");
      }
    }

    public static boolean canHold(String text) {
      return text.chars().noneMatch(c -> Character.isISOControl(c) && c != '\t' && c != '\n');
    }

    @Override
    public String render() {
      return '"'
          + text.replace("\\", "\\\\")
              .replace("\"", "\\\"")
              .replace("\t", "\\t")
              .replace("\n", "\\n")
          + '"';
    }
  }

  /** A number without quotes. */
  record Numeral(BigDecimal value) implements QueryOperand {
    @Override
    public String render() {
      return value.toPlainString();
    }
  }

  /** A function, such as {@code FROM_TODAY(-5, DAYS)}. */
  record Call(String name, List<String> arguments) implements QueryOperand {
    private static final Pattern WORD = Pattern.compile("[A-Z_]+|[-+]?[0-9]+");

    public Call {
      arguments = List.copyOf(arguments);
      if (!Stream.concat(Stream.of(name), arguments.stream()).allMatch(WORD.asMatchPredicate())) {
        throw new IllegalArgumentException(
            "Not a query function: "
                + UserText.quote(name + arguments)
                + ". Use capital words and whole numbers.");
      }
    }

    @Override
    public String render() {
      return name + "(" + String.join(", ", arguments) + ")";
    }
  }
}
