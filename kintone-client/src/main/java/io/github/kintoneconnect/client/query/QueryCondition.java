package io.github.kintoneconnect.client.query;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.text.UserText;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Which records a query selects. */
public sealed interface QueryCondition {
  /** This condition in the query language. */
  String render();

  static QueryCondition compare(String field, QueryOperator operator, QueryOperand operand) {
    return new Comparison(field, operator, List.of(operand));
  }

  static QueryCondition id(QueryOperator operator, long id) {
    return compare(Form.ID, operator, QueryOperand.of(id));
  }

  static QueryCondition in(String field, List<QueryOperand> operands) {
    return new Comparison(field, QueryOperator.IN, operands);
  }

  static QueryCondition allOf(List<QueryCondition> parts) {
    return parts.size() == 1 ? parts.get(0) : new All(parts);
  }

  static QueryCondition anyOf(List<QueryCondition> parts) {
    return parts.size() == 1 ? parts.get(0) : new Any(parts);
  }

  private static List<QueryCondition> notEmpty(List<QueryCondition> parts) {
    if (parts.isEmpty()) {
      throw new IllegalArgumentException("A combined condition needs at least one part.");
    }
    return List.copyOf(parts);
  }

  private static String join(List<QueryCondition> parts, String word) {
    return parts.stream()
        .map(part -> part instanceof All || part instanceof Any ? new Bracketed(part) : part)
        .map(QueryCondition::render)
        .collect(Collectors.joining(word));
  }

  /** One field against a value, a list or nothing. */
  record Comparison(String field, QueryOperator operator, List<QueryOperand> operands)
      implements QueryCondition {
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
      String values = operands.stream().map(QueryOperand::render).collect(Collectors.joining(", "));
      return left + (operator.takesList() ? " (" + values + ")" : " " + values);
    }
  }

  /** Parts joined by {@code and}. */
  record All(List<QueryCondition> parts) implements QueryCondition {
    public All {
      parts = notEmpty(parts);
    }

    @Override
    public String render() {
      return join(parts, " and ");
    }
  }

  /** Parts joined by {@code or}. */
  record Any(List<QueryCondition> parts) implements QueryCondition {
    public Any {
      parts = notEmpty(parts);
    }

    @Override
    public String render() {
      return join(parts, " or ");
    }
  }

  /**
   * A condition that Kintone itself wrote, in an app's settings. No user's text may be put here.
   */
  record FromAppSettings(String text) implements QueryCondition {
    @Override
    public String render() {
      return "(" + text + ")";
    }
  }

  /** A condition that is always written in brackets. */
  record Bracketed(QueryCondition inner) implements QueryCondition {
    @Override
    public String render() {
      return "(" + inner.render() + ")";
    }
  }
}
