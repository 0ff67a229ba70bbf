package io.github.kintoneconnect.simulator.query;

import java.util.List;

/** The condition of a query. */
public sealed interface Expression {
  /** True when all of its terms are, so also when it has none. */
  record And(List<Expression> terms) implements Expression {}

  /** True when one of its terms is. */
  record Or(List<Expression> terms) implements Expression {}

  /** A test of one field. */
  record Comparison(String field, Operator operator, boolean negated, List<Operand> operands)
      implements Expression {}
}
