package io.github.kintoneconnect.simulator;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The formula of a calc or text field. An empty operand counts as zero. */
final class CalcFormula {
  private static final Pattern TOKEN = Pattern.compile("\"[^\"]*\"|[-+*/&(),]|[^-+*/&(),\"\\s]+");

  /** Yields a field's values: one, or one for each row when the field is in a table. */
  interface Scope {
    List<String> valuesOf(String code);
  }

  private interface Node {
    String value(Scope scope);
  }

  private final String text;
  private final Deque<String> tokens = new ArrayDeque<>();
  private final Set<String> references = new HashSet<>();
  private final Node root;

  CalcFormula(String text) {
    this.text = text;
    TOKEN.matcher(text).results().forEach(token -> tokens.add(token.group()));
    root = binary(0);
    expect(tokens.isEmpty());
  }

  String text() {
    return text;
  }

  Set<String> references() {
    return references;
  }

  /** The result, or an empty string when it cannot be computed. */
  String evaluate(Scope scope) {
    try {
      return root.value(scope);
    } catch (ArithmeticException e) {
      return "";
    }
  }

  CalcFormula renaming(UnaryOperator<String> rename) {
    return new CalcFormula(
        TOKEN
            .matcher(text)
            .replaceAll(token -> Matcher.quoteReplacement(rename.apply(token.group()))));
  }

  private Node binary(int level) {
    List<String> levels = List.of("&", "+-", "*/");
    if (level == levels.size()) {
      return operand();
    }
    Node node = binary(level + 1);
    while (!tokens.isEmpty() && levels.get(level).contains(tokens.getFirst())) {
      String operator = tokens.removeFirst();
      Node left = node;
      Node right = binary(level + 1);
      node = scope -> apply(operator, left.value(scope), right.value(scope));
    }
    return node;
  }

  private Node operand() {
    expect(!tokens.isEmpty());
    String token = tokens.removeFirst();
    if (token.equals("(")) {
      Node inner = binary(0);
      expect(take(")"));
      return inner;
    }
    if (token.equals("-")) {
      Node inner = operand();
      return scope -> apply("-", "0", inner.value(scope));
    }
    if (token.startsWith("\"")) {
      return scope -> token.substring(1, token.length() - 1);
    }
    if (ScalarFormats.number(token) != null) {
      return scope -> token;
    }
    if (take("(")) {
      expect(token.equalsIgnoreCase("SUM"));
      return sum();
    }
    references.add(token);
    return scope -> String.join("", scope.valuesOf(token));
  }

  private Node sum() {
    List<String> codes = new ArrayList<>();
    do {
      expect(!tokens.isEmpty());
      codes.add(tokens.removeFirst());
    } while (take(","));
    expect(take(")"));
    references.addAll(codes);
    return scope ->
        codes.stream()
            .flatMap(code -> scope.valuesOf(code).stream())
            .reduce("0", (a, b) -> apply("+", a, b));
  }

  private static String apply(String operator, String left, String right) {
    return switch (operator) {
      case "&" -> left + right;
      case "+" -> ScalarFormats.plain(number(left).add(number(right)));
      case "-" -> ScalarFormats.plain(number(left).subtract(number(right)));
      case "*" -> ScalarFormats.plain(number(left).multiply(number(right)));
      default -> ScalarFormats.plain(number(left).divide(number(right), MathContext.DECIMAL128));
    };
  }

  private static BigDecimal number(String value) {
    BigDecimal number = value.isEmpty() ? BigDecimal.ZERO : ScalarFormats.magnitude(value);
    if (number == null) {
      throw new ArithmeticException("Not a number");
    }
    return number;
  }

  private boolean take(String token) {
    boolean found = token.equals(tokens.peekFirst());
    if (found) {
      tokens.removeFirst();
    }
    return found;
  }

  private void expect(boolean wellFormed) {
    if (!wellFormed) {
      throw new IllegalArgumentException(
          "Cannot read the formula '"
              + text
              + "': the simulator knows + - * / &, brackets and SUM");
    }
  }
}
