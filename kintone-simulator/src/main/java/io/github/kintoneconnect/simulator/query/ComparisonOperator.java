package io.github.kintoneconnect.simulator.query;

/**
 * A comparison. {@code !=}, {@code not in}, {@code not like} and {@code is not empty} are negations
 * of these.
 */
public enum ComparisonOperator {
  EQUAL,
  LESS,
  AT_MOST,
  GREATER,
  AT_LEAST,
  IN,
  LIKE,
  EMPTY
}
