package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.query.Condition;
import io.github.kintoneconnect.client.query.Operand;
import io.github.kintoneconnect.client.query.Operator;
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
final class Parser {
  private static final int MAX_DEPTH = 32;
  private static final Pattern NUMBER = Pattern.compile("[-+]?[0-9]{1,40}(\\.[0-9]{1,40})?");

  private final List<Token> tokens;
  private final List<Clause> clauses = new ArrayList<>();
  private int index;

  Parser(String text) {
    this.tokens = Lexer.tokens(text);
  }

  Condition whole() {
    Condition condition = any(0);
    refuseOptions();
    if (peek(0).kind() != Token.Kind.END) {
      throw peek(0).is(")")
          ? peek(0).mistake("this bracket closes nothing. Remove it.")
          : expected("\"and\" or \"or\"");
    }
    return condition;
  }

  List<Clause> clauses() {
    return List.copyOf(clauses);
  }

  private Condition any(int depth) {
    return Condition.anyOf(separated("or", () -> all(depth)));
  }

  private Condition all(int depth) {
    return Condition.allOf(separated("and", () -> term(depth)));
  }

  private <T> List<T> separated(String separator, Supplier<T> part) {
    List<T> parts = new ArrayList<>();
    do {
      parts.add(part.get());
    } while (accept(separator));
    return parts;
  }

  private Condition term(int depth) {
    Token start = peek(0);
    if (!accept("(")) {
      return comparison();
    }
    if (depth == MAX_DEPTH) {
      throw start.mistake(
          "brackets are nested more than " + MAX_DEPTH + " deep. Simplify the condition.");
    }
    Condition inner = any(depth + 1);
    refuseOptions();
    require(")", "\")\" to close the bracket at character " + start.position());
    return inner;
  }

  private Condition comparison() {
    refuseOptions();
    Token field = peek(0);
    if (field.kind() != Token.Kind.WORD
        || field.text().contains("-")
        || field.text().contains("+")) {
      throw expected("a field code, without quotes");
    }
    index++;
    Token operatorStart = peek(0);
    Operator operator = operator();
    List<Clause.Value> values = List.of();
    if (operator.takesList()) {
      require("(", "a list in brackets, such as (\"a\", \"b\")");
      values = separated(",", this::value);
      require(")", "\",\" or \")\"");
    } else if (!operator.takesNothing()) {
      values = List.of(value());
    }
    clauses.add(new Clause(field, operatorStart, operator, values));
    return new Condition.Comparison(
        field.text(), operator, values.stream().map(Clause.Value::operand).toList());
  }

  private Operator operator() {
    for (Operator operator : Operator.values()) {
      String[] words = operator.symbol().split(" ");
      if (IntStream.range(0, words.length).allMatch(i -> peek(i).is(words[i]))) {
        index += words.length;
        return operator;
      }
    }
    throw expected(
        "an operator ("
            + Arrays.stream(Operator.values())
                .map(Operator::symbol)
                .collect(Collectors.joining(", "))
            + ")");
  }

  private Clause.Value value() {
    Token token = peek(0);
    if (token.kind() == Token.Kind.WORD && peek(1).is("(")) {
      index += 2;
      List<Token> arguments = peek(0).is(")") ? List.of() : separated(",", this::argument);
      require(")", "\",\" or \")\"");
      return new Clause.Value(token, Functions.call(token, arguments));
    }
    boolean number = token.kind() == Token.Kind.WORD && NUMBER.matcher(token.text()).matches();
    if (!number && token.kind() != Token.Kind.STRING) {
      throw expected(
          NUMBER.matcher(Normalizer.normalize(token.text(), Normalizer.Form.NFKC)).matches()
              ? "a number in half-width digits, or text in double quotes"
              : "text in double quotes, a number or a function");
    }
    index++;
    // 007 is not 7 to a text field, and every field takes a number in quotes.
    boolean plain = number && new BigDecimal(token.text()).toPlainString().equals(token.text());
    return new Clause.Value(
        token,
        plain ? new Operand.Numeral(new BigDecimal(token.text())) : Operand.of(token.text()));
  }

  private Token argument() {
    if (peek(0).kind() != Token.Kind.WORD) {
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

  private Token peek(int ahead) {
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
