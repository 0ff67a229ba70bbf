package io.github.kintoneconnect.simulator.query;

import java.util.List;
import java.util.OptionalLong;

/** A parsed query. */
public record ParsedQuery(
    ParsedCondition condition, List<Sort> order, OptionalLong limit, OptionalLong offset) {
  /** One key of {@code order by}. */
  public record Sort(String field, boolean descending) {}
}
