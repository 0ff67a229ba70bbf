package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.query.Condition;
import java.util.List;

/**
 * A user's condition. Every mistake is an {@link IllegalArgumentException} that gives its position
 * and the fix.
 */
public final class Filter {
  private static final int MAX_LENGTH = 100_000;

  private final Condition condition;
  private final List<Clause> clauses;

  private Filter(Condition condition, List<Clause> clauses) {
    this.condition = condition;
    this.clauses = clauses;
  }

  public static Filter parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw Token.mistakeAt(
          MAX_LENGTH + 1, "the filter is too long. Keep it within " + MAX_LENGTH + " characters.");
    }
    Parser parser = new Parser(text);
    return new Filter(new Condition.Bracketed(parser.whole()), parser.clauses());
  }

  /** The condition in brackets, in one spelling however it was typed. */
  public Condition condition() {
    return condition;
  }

  public void checkAgainst(Form form) {
    clauses.forEach(new FormCheck(form)::check);
  }
}
