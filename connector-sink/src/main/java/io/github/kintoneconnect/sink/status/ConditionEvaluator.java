package io.github.kintoneconnect.sink.status;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import java.math.BigDecimal;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Tests values that are not in Kintone yet against an action's condition, for a dry run. The
 * running sink asks Kintone instead. Whatever only Kintone can tell, such as a function, a word
 * search or a table's column, is unknown.
 */
final class ConditionEvaluator {
  private static final Pattern TOKEN =
      Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|[<>!]?=|[(),<>]|[^\\s\\p{Z}\"(),<>!=]+");
  private static final Pattern NUMBER = Pattern.compile("[-+]?[0-9]+(\\.[0-9]+)?");
  private static final Set<FormFieldType> EXACT_TEXT =
      Set.of(
          FormFieldType.SINGLE_LINE_TEXT,
          FormFieldType.LINK,
          FormFieldType.DROP_DOWN,
          FormFieldType.RADIO_BUTTON);

  private final Deque<String> tokens = new ArrayDeque<>();
  private final Form form;
  private final Map<String, FieldValue> values;

  private ConditionEvaluator(String condition, Form form, Map<String, FieldValue> values) {
    TOKEN.matcher(condition).results().forEach(token -> tokens.add(token.group()));
    this.form = form;
    this.values = values;
  }

  /** The result for a record with these values. A field that is absent has an unknown value. */
  static ConditionResult test(String condition, Form form, Map<String, FieldValue> values) {
    ConditionEvaluator evaluator = new ConditionEvaluator(condition, form, values);
    ConditionResult result = evaluator.anyOf();
    return evaluator.tokens.isEmpty() ? result : ConditionResult.UNKNOWN;
  }

  private ConditionResult anyOf() {
    return joined("or", this::allOf, ConditionResult.MET);
  }

  private ConditionResult allOf() {
    return joined("and", this::term, ConditionResult.UNMET);
  }

  private ConditionResult joined(
      String word, Supplier<ConditionResult> part, ConditionResult deciding) {
    List<ConditionResult> parts = new ArrayList<>();
    do {
      parts.add(part.get());
    } while (take(word));
    if (parts.contains(deciding)) {
      return deciding;
    }
    return parts.contains(ConditionResult.UNKNOWN) ? ConditionResult.UNKNOWN : parts.get(0);
  }

  private ConditionResult term() {
    if (take("(")) {
      ConditionResult inner = anyOf();
      return take(")") ? inner : ConditionResult.UNKNOWN;
    }
    String code = next();
    boolean negated = take("not");
    String operator = next().toLowerCase(Locale.ROOT);
    List<String> operands = new ArrayList<>();
    boolean onlyLiterals = true;
    int depth = 0;
    while (!tokens.isEmpty() && (depth > 0 || !(isNext(")") || isNext("and") || isNext("or")))) {
      String token = next();
      if (token.equals("(") || token.equals(")")) {
        depth += token.equals("(") ? 1 : -1;
      } else if (token.startsWith("\"")) {
        operands.add(token.substring(1, token.length() - 1).replaceAll("\\\\([\"\\\\])", "$1"));
      } else if (!token.equals(",")) {
        onlyLiterals &= NUMBER.matcher(token).matches();
        operands.add(token);
      }
    }
    FieldValue value = values.get(code);
    Optional<FormField> field = form.field(code);
    if (!onlyLiterals || operands.isEmpty() || value == null || field.isEmpty()) {
      return ConditionResult.UNKNOWN;
    }
    return compare(field.get().type(), value, operator, operands)
        .map(holds -> ConditionResult.of(holds != negated))
        .orElse(ConditionResult.UNKNOWN);
  }

  private static Optional<Boolean> compare(
      FormFieldType type, FieldValue value, String operator, List<String> operands) {
    if (operator.equals("in") || operator.equals("=") || operator.equals("!=")) {
      return isAmong(type, value, operands).map(among -> among != operator.equals("!="));
    }
    if (!(value instanceof FieldValue.Scalar scalar)) {
      return Optional.empty();
    }
    return order(type, scalar.text(), operands.get(0))
        .flatMap(
            order ->
                switch (operator) {
                  case "<" -> Optional.of(order < 0);
                  case "<=" -> Optional.of(order <= 0);
                  case ">" -> Optional.of(order > 0);
                  case ">=" -> Optional.of(order >= 0);
                  default -> Optional.empty();
                });
  }

  private static Optional<Boolean> isAmong(
      FormFieldType type, FieldValue value, List<String> operands) {
    if (value.isEmpty()) {
      return Optional.of(operands.contains(""));
    } else if (value instanceof FieldValue.Choices choices) {
      return Optional.of(choices.labels().stream().anyMatch(operands::contains));
    } else if (value instanceof FieldValue.Entities people) {
      // A leading space marks a word such as " GROUP", which says what the next operand names.
      return operands.stream().anyMatch(operand -> operand.startsWith(" "))
          ? Optional.empty()
          : Optional.of(
              people.entities().stream().map(DirectoryEntity::code).anyMatch(operands::contains));
    } else if (!(value instanceof FieldValue.Scalar scalar)) {
      return Optional.empty();
    } else if (EXACT_TEXT.contains(type) || type == FormFieldType.STATUS) {
      return Optional.of(operands.contains(scalar.text()));
    } else {
      List<Optional<Integer>> orders =
          operands.stream()
              .filter(operand -> !operand.isEmpty())
              .map(operand -> order(type, scalar.text(), operand))
              .toList();
      return orders.contains(Optional.<Integer>empty())
          ? Optional.empty()
          : Optional.of(orders.contains(Optional.of(0)));
    }
  }

  private static Optional<Integer> order(FormFieldType type, String value, String operand) {
    if ((type == FormFieldType.NUMBER || type == FormFieldType.CALC)
        && NUMBER.matcher(value).matches()
        && NUMBER.matcher(operand).matches()) {
      return Optional.of(new BigDecimal(value).compareTo(new BigDecimal(operand)));
    }
    return (type == FormFieldType.DATE || type == FormFieldType.TIME)
            && value.length() == operand.length()
        ? Optional.of(value.compareTo(operand))
        : Optional.empty();
  }

  private boolean isNext(String word) {
    return word.equalsIgnoreCase(tokens.peekFirst());
  }

  private boolean take(String word) {
    return isNext(word) && !next().isEmpty();
  }

  private String next() {
    return Objects.requireNonNullElse(tokens.pollFirst(), "");
  }
}
