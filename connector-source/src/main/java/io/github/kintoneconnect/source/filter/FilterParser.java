package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Reads the condition of Kintone's query language, where {@code and} binds tighter than {@code or}.
 */
final class FilterParser {
  private static final int MAX_DEPTH = 32;
  private static final Pattern NUMBER = Pattern.compile("[-+]?[0-9]{1,40}(\\.[0-9]{1,40})?");

  private final List<FilterToken> tokens;
  private final List<FilterClause> clauses = new ArrayList<>();
  private int index;

  FilterParser(String text) {
    this.tokens = FilterLexer.tokens(text);
  }

  QueryCondition whole() {
    QueryCondition condition = any(0);
    refuseOptions();
    if (peek(0).kind() != FilterToken.Kind.END) {
      throw peek(0).is(")")
          ? peek(0).mistake("this bracket closes nothing. Remove it.")
          : expected("\"and\" or \"or\"");
    }
    return condition;
  }

  List<FilterClause> clauses() {
    return List.copyOf(clauses);
  }

  private QueryCondition any(int depth) {
    return QueryCondition.anyOf(separated("or", () -> all(depth)));
  }

  private QueryCondition all(int depth) {
    return QueryCondition.allOf(separated("and", () -> term(depth)));
  }

  private <T> List<T> separated(String separator, Supplier<T> part) {
    List<T> parts = new ArrayList<>();
    do {
      parts.add(part.get());
    } while (accept(separator));
    return parts;
  }

  private QueryCondition term(int depth) {
    FilterToken start = peek(0);
    if (!accept("(")) {
      return comparison();
    }
    if (depth == MAX_DEPTH) {
      throw start.mistake(
          "brackets are nested more than " + MAX_DEPTH + " deep. Simplify the condition.");
    }
    QueryCondition inner = any(depth + 1);
    refuseOptions();
    require(")", "\")\" to close the bracket at character " + start.position());
    return inner;
  }

  private QueryCondition comparison() {
    refuseOptions();
    FilterToken field = peek(0);
    if (field.kind() != FilterToken.Kind.WORD
        || field.text().contains("-")
        || field.text().contains("+")) {
      throw expected("a field code, without quotes");
    }
    index++;
    FilterToken operatorStart = peek(0);
    QueryOperator operator = operator();
    List<FilterClause.Value> values = List.of();
    if (operator.takesList()) {
      require("(", "a list in brackets, such as (\"a\", \"b\")");
      values = separated(",", this::value);
      require(")", "\",\" or \")\"");
    } else if (!operator.takesNothing()) {
      values = List.of(value());
    }
    clauses.add(new FilterClause(field, operatorStart, operator, values));
    return new QueryCondition.Comparison(
        field.text(), operator, values.stream().map(FilterClause.Value::operand).toList());
  }

  private QueryOperator operator() {
    for (QueryOperator operator : QueryOperator.values()) {
      String[] words = operator.symbol().split(" ");
      if (IntStream.range(0, words.length).allMatch(i -> peek(i).is(words[i]))) {
        index += words.length;
        return operator;
      }
    }
    throw expected(
        "an operator ("
            + Arrays.stream(QueryOperator.values())
                .map(QueryOperator::symbol)
                .collect(Collectors.joining(", "))
            + ")");
  }

  private FilterClause.Value value() {
    FilterToken token = peek(0);
    if (token.kind() == FilterToken.Kind.WORD && peek(1).is("(")) {
      index += 2;
      List<FilterToken> arguments = peek(0).is(")") ? List.of() : separated(",", this::argument);
      require(")", "\",\" or \")\"");
      return new FilterClause.Value(token, QueryFunctions.call(token, arguments));
    }
    boolean number =
        token.kind() == FilterToken.Kind.WORD && NUMBER.matcher(token.text()).matches();
    if (!number && token.kind() != FilterToken.Kind.STRING) {
      throw expected(
          NUMBER.matcher(Normalizer.normalize(token.text(), Normalizer.Form.NFKC)).matches()
              ? "a number in half-width digits, or text in double quotes"
              : "text in double quotes, a number or a function");
    }
    index++;
    // 007 is not 7 to a text field, and every field takes a number in quotes.
    boolean plain = number && new BigDecimal(token.text()).toPlainString().equals(token.text());
    return new FilterClause.Value(
        token,
        plain
            ? new QueryOperand.Numeral(new BigDecimal(token.text()))
            : QueryOperand.of(token.text()));
  }

  private FilterToken argument() {
    if (peek(0).kind() != FilterToken.Kind.WORD) {
      throw expected("an argument, without quotes");
    }
    return tokens.get(index++);
  }

  private void refuseOptions() {
    boolean ordering = peek(0).is("order") && peek(1).is("by");
    if (ordering
        || ((peek(0).is("limit") || peek(0).is("offset"))
            && NUMBER.matcher(peek(1).text()).matches())) {
      throw peek(0)
          .mistake(
              "remove "
                  + (ordering ? "\"order by\"" : peek(0).describe())
                  + ". The connector sorts and pages by itself, so a filter is a condition only.");
    }
  }

  private FilterToken peek(int ahead) {
    return tokens.get(Math.min(index + ahead, tokens.size() - 1));
  }

  private boolean accept(String text) {
    boolean found = peek(0).is(text);
    index += found ? 1 : 0;
    return found;
  }

  private void require(String text, String description) {
    if (!accept(text)) {
      throw expected(description);
    }
  }

  private IllegalArgumentException expected(String description) {
    return peek(0).mistake("expected " + description + ", but found " + peek(0).describe() + ".");
  }
}
