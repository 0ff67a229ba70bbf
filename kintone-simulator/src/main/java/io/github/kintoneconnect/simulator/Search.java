package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.query.Expression;
import io.github.kintoneconnect.simulator.query.Query;
import io.github.kintoneconnect.simulator.query.QueryParser;
import io.github.kintoneconnect.simulator.query.QuerySyntaxException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** One query against one app. It runs under the domain's lock. */
final class Search {
  static final int MAX_LIMIT = 500;
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_OFFSET = 10_000;

  final Domain domain;
  final Caller caller;
  final Instant now;

  /** Whether a {@code like} stopped at its limit of hits. */
  boolean aborted;

  private final App app;
  private final Query query;
  private final Filter filter;

  Search(Domain domain, Caller caller, App app, String text) {
    this.domain = domain;
    this.caller = caller;
    this.app = app;
    now = domain.clock.instant();
    try {
      query = QueryParser.parse(text);
    } catch (QuerySyntaxException e) {
      throw Message.BAD_QUERY.with(String.valueOf(e.getMessage())).at("query");
    }
    filter = bind(query.condition());
  }

  boolean isPaged() {
    return query.limit().isPresent() || query.offset().isPresent();
  }

  /** The page that {@code limit} and {@code offset} ask for. */
  List<Row> page() {
    long limit = query.limit().orElse(DEFAULT_LIMIT);
    long offset = query.offset().orElse(0);
    if (limit > MAX_LIMIT) {
      throw ErrorCode.GAIA_QU01.refusal();
    }
    if (offset > MAX_OFFSET) {
      throw ErrorCode.GAIA_QU02.refusal();
    }
    return first(offset + limit).stream().skip(offset).limit(limit).toList();
  }

  List<Row> all() {
    return first(Long.MAX_VALUE);
  }

  long count() {
    if (filter.candidates().isPresent()) {
      return all().size();
    }
    long count = 0;
    for (Page page : app.store.pages(false)) {
      Filter.Coverage coverage = filter.over(page);
      if (coverage == Filter.Coverage.ALL) {
        count += page.shownCount();
      } else if (coverage == Filter.Coverage.SOME) {
        count +=
            LongStream.rangeClosed(page.firstId, page.lastId())
                .mapToObj(page::shown)
                .filter(row -> row != null && filter.test(row))
                .count();
      }
    }
    return count;
  }

  /** At least the first {@code wanted} matches, in order. Only an order by id can stop early. */
  private List<Row> first(long wanted) {
    List<Query.Sort> order = query.order();
    Optional<Comparator<Row>> comparator =
        order.stream().map(this::comparator).reduce(Comparator::thenComparing);
    boolean byId =
        order.isEmpty() || field(app, order.get(0).field()).type == FieldType.RECORD_NUMBER;
    boolean descending = order.isEmpty() || !byId || order.get(0).descending();
    List<Row> rows = new ArrayList<>();
    scan(
        app,
        filter,
        descending,
        row -> {
          rows.add(row);
          return !byId || rows.size() < wanted;
        });
    if (!byId) {
      comparator.ifPresent(rows::sort);
    }
    return rows;
  }

  /** Shows the visitor each match in order of id, until it answers false. */
  static void scan(App app, Filter filter, boolean descending, Predicate<Row> visitor) {
    Predicate<@Nullable Row> step = row -> row == null || !filter.test(row) || visitor.test(row);
    Optional<Set<Long>> candidates = filter.candidates();
    if (candidates.isPresent()) {
      var ids = new TreeSet<>(candidates.get());
      for (long id : descending ? ids.descendingSet() : ids) {
        if (!step.test(app.store.shown(id))) {
          return;
        }
      }
      return;
    }
    for (Page page : app.store.pages(descending)) {
      if (filter.over(page) != Filter.Coverage.NONE) {
        for (int i = 0; i < Page.SIZE; i++) {
          if (!step.test(page.shown(descending ? page.lastId() - i : page.firstId + i))) {
            return;
          }
        }
      }
    }
  }

  private Comparator<Row> comparator(Query.Sort sort) {
    Field field = field(app, sort.field());
    if (field.type.isList() || field.type.isFormOnly() || app.form.tableOf(field) != null) {
      throw Message.BAD_QUERY.with("cannot sort by " + field.code).at("query");
    }
    Comparator<Row> ascending =
        switch (field.type) {
          case RECORD_NUMBER -> Comparator.comparingLong(row -> row.id);
          case CREATED_TIME -> Comparator.comparingLong(row -> app.comparable(row.createdAt));
          case UPDATED_TIME -> Comparator.comparingLong(row -> app.comparable(row.updatedAt));
          case NUMBER, CALC ->
              Comparator.comparing(
                  row ->
                      Objects.requireNonNullElse(
                          Scalars.magnitude(Cells.text(row.cell(field.slot))),
                          BigDecimal.valueOf(-1, -40)));
          default -> Comparator.comparing(row -> Cells.text(row.cell(field.slot)));
        };
    return sort.descending() ? ascending.reversed() : ascending;
  }

  private Filter bind(Expression expression) {
    if (expression instanceof Expression.And and) {
      return new Filter.All(and.terms().stream().map(this::bind).toList());
    }
    if (expression instanceof Expression.Or or) {
      return Filter.any(or.terms().stream().map(this::bind).toList());
    }
    var comparison = (Expression.Comparison) expression;
    Filter positive =
        comparison.field().contains(".") ? bindRelated(comparison) : bindOwn(comparison);
    if (!comparison.negated()) {
      return positive;
    }
    Field field = app.form.find(comparison.field());
    Field table = field == null ? null : app.form.tableOf(field);
    if (table == null) {
      return new Filter.Not(positive);
    }
    // A condition on a column, even a negated one, never matches a record without rows.
    return row -> !Cells.isEmpty(row.cell(table.slot)) && !positive.test(row);
  }

  private Filter bindOwn(Expression.Comparison comparison) {
    Field field = field(app, comparison.field());
    return new FieldFilters(this, app, field, comparison.operator())
        .bind(comparison.operands(), app.form.tableOf(field) != null);
  }

  /** {@code CODE.FIELD} matches when one of the related records does. */
  private Filter bindRelated(Expression.Comparison comparison) {
    String[] codes = comparison.field().split("\\.", 2);
    Field reference = field(app, codes[0]);
    Field.Relation relation =
        reference.type == FieldType.REFERENCE_TABLE ? reference.relation : null;
    App related = relation == null ? null : domain.find(relation.app());
    if (relation == null || related == null) {
      throw ErrorCode.GAIA_IQ11.refusal(comparison.field());
    }
    caller.requireAny(related, Permission.VIEW);
    Filter inner =
        new FieldFilters(this, related, field(related, codes[1]), comparison.operator())
            .bind(comparison.operands(), true);
    Field theirs = field(related, relation.relatedField());
    Field ours = field(app, relation.ownField());
    Set<Object> keys = new HashSet<>();
    scan(
        related,
        inner,
        false,
        row -> {
          keys.addAll(related.form.values(row, theirs));
          return true;
        });
    keys.remove("");
    return row -> keys.contains(app.form.values(row, ours).get(0));
  }

  private boolean mayView(App app, Field field) {
    return caller.unrestricted() || app.permissions.mayView(app.form, field, null);
  }

  private Field field(App app, String code) {
    Field field =
        code.equals("$id") ? app.form.system(FieldType.RECORD_NUMBER) : app.form.find(code);
    if (field == null || !field.enabled || !(code.equals("$id") || mayView(app, field))) {
      throw ErrorCode.GAIA_IQ11.refusal(code);
    }
    return field;
  }
}
