package io.github.kintoneconnect.client.query;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.text.UserText;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Which records a query selects. */
public sealed interface Condition {
  /** This condition in the query language. */
  String render();

  static Condition compare(String field, Operator operator, Operand operand) {
    return new Comparison(field, operator, List.of(operand));
  }

  static Condition id(Operator operator, long id) {
    return compare(Form.ID, operator, Operand.of(id));
  }

  static Condition in(String field, List<Operand> operands) {
    return new Comparison(field, Operator.IN, operands);
  }

  static Condition allOf(List<Condition> parts) {
    return parts.size() == 1 ? parts.get(0) : new All(parts);
  }

  static Condition anyOf(List<Condition> parts) {
    return parts.size() == 1 ? parts.get(0) : new Any(parts);
  }

  private static List<Condition> notEmpty(List<Condition> parts) {
    if (parts.isEmpty()) {
      throw new IllegalArgumentException("A combined condition needs at least one part.");
    }
    return List.copyOf(parts);
  }

  private static String join(List<Condition> parts, String word) {
    return parts.stream()
        .map(part -> part instanceof All || part instanceof Any ? new Bracketed(part) : part)
        .map(Condition::render)
        .collect(Collectors.joining(word));
  }

  /** One field against a value, a list or nothing. */
  record Comparison(String field, Operator operator, List<Operand> operands) implements Condition {
    /** Codes cannot be quoted. A related-records field is written {@code CODE.FIELD}. */
    private static final Pattern CODE = Pattern.compile("[\\w$.[^\\x00-\\x9f\\p{Z}]]+");

    public Comparison {
      operands = List.copyOf(operands);
      if (!CODE.matcher(field).matches()) {
        throw new IllegalArgumentException(UserText.quote(field) + " cannot be a field code.");
      }
      boolean fits =
          operator.takesList()
              ? !operands.isEmpty()
              : operands.size() == (operator.takesNothing() ? 0 : 1);
      if (!fits) {
        throw new IllegalArgumentException(
            "\"" + operator.symbol() + "\" cannot take " + operands.size() + " values.");
      }
    }

    @Override
    public String render() {
      String left = field + " " + operator.symbol();
      if (operator.takesNothing()) {
        return left;
      }
      String values = operands.stream().map(Operand::render).collect(Collectors.joining(", "));
      return left + (operator.takesList() ? " (" + values + ")" : " " + values);
    }
  }

  /** Parts joined by {@code and}. */
  record All(List<Condition> parts) implements Condition {
    public All {
      parts = notEmpty(parts);
    }

    @Override
    public String render() {
      return join(parts, " and ");
    }
  }

  /** Parts joined by {@code or}. */
  record Any(List<Condition> parts) implements Condition {
    public Any {
      parts = notEmpty(parts);
    }

    @Override
    public String render() {
      return join(parts, " or ");
    }
  }

  /** A condition that is always written in brackets. */
  record Bracketed(Condition inner) implements Condition {
    @Override
    public String render() {
      return "(" + inner.render() + ")";
    }
  }
}
