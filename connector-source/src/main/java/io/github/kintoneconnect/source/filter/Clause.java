package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.query.Operand;
import io.github.kintoneconnect.client.query.Operator;
import java.util.List;

/** One comparison of a filter, with the tokens to point at. */
record Clause(Token field, Token operatorStart, Operator operator, List<Value> values) {
  record Value(Token token, Operand operand) {}
}
