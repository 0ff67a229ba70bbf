package io.github.kintoneconnect.client.query;

import io.github.kintoneconnect.client.form.Form;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One read of records. The order is always by {@code $id}, the only one that is stable.
 *
 * @param condition null for every record
 * @param fields the codes to read, or none for all; the id and revision are always read
 * @param counted whether to ask for the number of all matches, which costs server time
 */
public record Query(
    @Nullable QueryCondition condition,
    boolean descending,
    int limit,
    List<String> fields,
    boolean counted) {
  public static final int MAX_LIMIT = 500;

  public Query {
    fields = List.copyOf(fields);
    if (limit < 1 || limit > MAX_LIMIT) {
      throw new IllegalArgumentException("A query reads 1 to 500 records, not " + limit + ".");
    }
  }

  /** A full page of the matching records, lowest id first. */
  public static Query where(@Nullable QueryCondition condition) {
    return new Query(condition, false, MAX_LIMIT, List.of(), false);
  }

  public Query highestFirst() {
    return new Query(condition, true, limit, fields, counted);
  }

  public Query limitedTo(int records) {
    return new Query(condition, descending, records, fields, counted);
  }

  public Query selecting(List<String> codes) {
    return new Query(condition, descending, limit, codes, counted);
  }

  public Query idsOnly() {
    return selecting(List.of(Form.ID));
  }

  public Query withCount() {
    return new Query(condition, descending, limit, fields, true);
  }

  /** The value of the {@code query} parameter. */
  public String render() {
    return (condition == null ? "" : condition.render() + " ")
        + "order by $id "
        + (descending ? "desc" : "asc")
        + " limit "
        + limit;
  }
}
