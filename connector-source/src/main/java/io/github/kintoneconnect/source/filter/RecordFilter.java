package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.query.QueryCondition;
import java.util.List;

/**
 * A user's condition. Every mistake is an {@link IllegalArgumentException} that gives its position
 * and the fix.
 */
public final class RecordFilter {
  private static final int MAX_LENGTH = 100_000;

  private final QueryCondition condition;
  private final List<FilterClause> clauses;

  private RecordFilter(QueryCondition condition, List<FilterClause> clauses) {
    this.condition = condition;
    this.clauses = clauses;
  }

  public static RecordFilter parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw FilterToken.mistakeAt(
          MAX_LENGTH + 1, "the filter is too long. Keep it within " + MAX_LENGTH + " characters.");
    }
    FilterParser parser = new FilterParser(text);
    return new RecordFilter(new QueryCondition.Bracketed(parser.whole()), parser.clauses());
  }

  /** The condition in brackets, in one spelling however it was typed. */
  public QueryCondition condition() {
    return condition;
  }

  public void checkAgainst(Form form) {
    clauses.forEach(new FilterValidator(form)::check);
  }
}
