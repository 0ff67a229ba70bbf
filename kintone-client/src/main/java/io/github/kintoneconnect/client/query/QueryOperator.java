package io.github.kintoneconnect.client.query;

/** The comparisons of the query language. */
public enum QueryOperator {
  EQUAL("="),
  NOT_EQUAL("!="),
  LESS("<"),
  LESS_OR_EQUAL("<="),
  GREATER(">"),
  GREATER_OR_EQUAL(">="),
  IN("in"),
  NOT_IN("not in"),
  LIKE("like"),
  NOT_LIKE("not like"),
  IS_EMPTY("is empty"),
  IS_NOT_EMPTY("is not empty");

  private final String symbol;

  QueryOperator(String symbol) {
    this.symbol = symbol;
  }

  public String symbol() {
    return symbol;
  }

  public boolean takesList() {
    return this == IN || this == NOT_IN;
  }

  public boolean takesNothing() {
    return this == IS_EMPTY || this == IS_NOT_EMPTY;
  }
}
