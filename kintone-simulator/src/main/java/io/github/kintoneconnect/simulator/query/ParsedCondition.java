package io.github.kintoneconnect.simulator.query;

import java.util.List;

/** The condition of a query. */
public sealed interface ParsedCondition {
  /** True when all of its terms are, so also when it has none. */
  record And(List<ParsedCondition> terms) implements ParsedCondition {}

  /** True when one of its terms is. */
  record Or(List<ParsedCondition> terms) implements ParsedCondition {}

  /** A test of one field. */
  record Comparison(
      String field, ComparisonOperator operator, boolean negated, List<ParsedOperand> operands)
      implements ParsedCondition {}
}
