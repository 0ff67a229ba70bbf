package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import java.util.List;

/** One comparison of a filter, with the tokens to point at. */
record FilterClause(
    FilterToken field, FilterToken operatorStart, QueryOperator operator, List<Value> values) {
  record Value(FilterToken token, QueryOperand operand) {}
}
