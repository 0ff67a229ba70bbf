package io.github.kintoneconnect.simulator.query;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/**
 * A recursive-descent parser. Keywords ignore case, and {@code and} binds tighter than {@code or}.
 */
public final class QueryParser {
  private static final int MAX_DEPTH = 100;
  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+(\\.\\d+)?");
  private static final Pattern COUNT = Pattern.compile("\\d{1,18}");
  private static final Pattern CLAUSE =
      Pattern.compile("(?i)order[\\s　]+by[\\s　]|(limit|offset)[\\s　]+[-\\d]");

  private final String text;
  private int position;

  private QueryParser(String text) {
    this.text = text;
  }

  public static ParsedQuery parse(String text) {
    return new QueryParser(text).query();
  }

  private ParsedQuery query() {
    boolean unconditional =
        atEnd() || CLAUSE.matcher(text).region(position, text.length()).lookingAt();
    ParsedCondition condition = unconditional ? new ParsedCondition.And(List.of()) : or(0);
    List<ParsedQuery.Sort> order = new ArrayList<>();
    if (keyword("order")) {
      expect(keyword("by"), "by");
      do {
        String field = word("a field code");
        order.add(new ParsedQuery.Sort(field, !keyword("asc") && keyword("desc")));
      } while (symbol(","));
    }
    OptionalLong limit = count("limit");
    OptionalLong offset = count("offset");
    if (limit.isEmpty()) {
      limit = count("limit");
    }
    expect(atEnd(), "the end of the query");
    return new ParsedQuery(condition, order, limit, offset);
  }

  private OptionalLong count(String clause) {
    if (!keyword(clause)) {
      return OptionalLong.empty();
    }
    String digits = word("a number");
    expect(COUNT.matcher(digits).matches(), "a whole number that is not negative");
    return OptionalLong.of(Long.parseLong(digits));
  }

  private ParsedCondition or(int depth) {
    expect(depth < MAX_DEPTH, "fewer nested brackets");
    List<ParsedCondition> alternatives = new ArrayList<>();
    do {
      List<ParsedCondition> terms = new ArrayList<>();
      do {
        terms.add(term(depth));
      } while (keyword("and"));
      alternatives.add(terms.size() == 1 ? terms.get(0) : new ParsedCondition.And(terms));
    } while (keyword("or"));
    return alternatives.size() == 1 ? alternatives.get(0) : new ParsedCondition.Or(alternatives);
  }

  private ParsedCondition term(int depth) {
    if (symbol("(")) {
      ParsedCondition inner = or(depth + 1);
      expect(symbol(")"), ")");
      return inner;
    }
    String field = word("a field code");
    if (keyword("is")) {
      boolean negated = keyword("not");
      expect(keyword("empty"), "empty");
      return new ParsedCondition.Comparison(field, ComparisonOperator.EMPTY, negated, List.of());
    }
    if (symbol("!=")) {
      return new ParsedCondition.Comparison(
          field, ComparisonOperator.EQUAL, true, List.of(operand()));
    }
    boolean negated = keyword("not");
    if (keyword("in")) {
      return new ParsedCondition.Comparison(field, ComparisonOperator.IN, negated, operands());
    }
    if (keyword("like")) {
      return new ParsedCondition.Comparison(
          field, ComparisonOperator.LIKE, negated, List.of(operand()));
    }
    expect(!negated, "in or like");
    return new ParsedCondition.Comparison(field, operator(), false, List.of(operand()));
  }

  private ComparisonOperator operator() {
    if (symbol("<")) {
      return adjacent('=') ? ComparisonOperator.AT_MOST : ComparisonOperator.LESS;
    }
    if (symbol(">")) {
      return adjacent('=') ? ComparisonOperator.AT_LEAST : ComparisonOperator.GREATER;
    }
    expect(symbol("="), "an operator");
    return ComparisonOperator.EQUAL;
  }

  private List<ParsedOperand> operands() {
    expect(symbol("("), "(");
    List<ParsedOperand> operands = new ArrayList<>();
    do {
      operands.add(operand());
    } while (symbol(","));
    expect(symbol(")"), ")");
    return operands;
  }

  private ParsedOperand operand() {
    if (symbol("\"")) {
      return new ParsedOperand(restOfString(), false, List.of());
    }
    String word = word("a value");
    if (NUMBER.matcher(word).matches()) {
      return new ParsedOperand(word, false, List.of());
    }
    expect(symbol("("), "a quoted value, a number or a function");
    List<String> arguments = new ArrayList<>();
    if (!symbol(")")) {
      do {
        arguments.add(word("an argument").toUpperCase(Locale.ROOT));
      } while (symbol(","));
      expect(symbol(")"), ")");
    }
    return new ParsedOperand(word.toUpperCase(Locale.ROOT), true, arguments);
  }

  private String restOfString() {
    var value = new StringBuilder();
    while (!adjacent('"')) {
      expect(position < text.length() && text.charAt(position) >= ' ', "a closing quote");
      if (adjacent('\\')) {
        int escape = position < text.length() ? "\"\\tn".indexOf(text.charAt(position)) : -1;
        expect(escape >= 0, "one of \" \\ t n after a backslash");
        value.append("\"\\\t\n".charAt(escape));
      } else {
        value.append(text.charAt(position));
      }
      position++;
    }
    return value.toString();
  }

  private String word(String expected) {
    int end = endOfWord();
    expect(end > position, expected);
    String word = text.substring(position, end);
    position = end;
    return word;
  }

  private boolean keyword(String keyword) {
    int end = endOfWord();
    boolean found = text.substring(position, end).equalsIgnoreCase(keyword);
    if (found) {
      position = end;
    }
    return found;
  }

  private int endOfWord() {
    skipSpace();
    int end = position;
    while (end < text.length()
        && !Character.isWhitespace(text.charAt(end))
        && "()\"',=!<>\\".indexOf(text.charAt(end)) < 0) {
      end++;
    }
    return end;
  }

  private boolean symbol(String symbol) {
    skipSpace();
    boolean found = text.startsWith(symbol, position);
    if (found) {
      position += symbol.length();
    }
    return found;
  }

  private boolean adjacent(char c) {
    boolean found = position < text.length() && text.charAt(position) == c;
    if (found) {
      position++;
    }
    return found;
  }

  private boolean atEnd() {
    skipSpace();
    return position == text.length();
  }

  private void skipSpace() {
    while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
      position++;
    }
  }

  private void expect(boolean found, String expected) {
    if (!found) {
      throw new QuerySyntaxException(expected, position);
    }
  }
}
