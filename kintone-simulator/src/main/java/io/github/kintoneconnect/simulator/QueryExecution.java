package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.query.ParsedCondition;
import io.github.kintoneconnect.simulator.query.ParsedQuery;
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
final class QueryExecution {
  static final int MAX_LIMIT = 500;
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_OFFSET = 10_000;

  final DomainState domain;
  final AuthenticatedCaller caller;
  final Instant now;

  /** Whether a {@code like} stopped at its limit of hits. */
  boolean aborted;

  private final AppState app;
  private final ParsedQuery query;
  private final RecordPredicate filter;

  QueryExecution(DomainState domain, AuthenticatedCaller caller, AppState app, String text) {
    this.domain = domain;
    this.caller = caller;
    this.app = app;
    now = domain.clock.instant();
    try {
      query = QueryParser.parse(text);
    } catch (QuerySyntaxException e) {
      throw BilingualMessage.BAD_QUERY.with(String.valueOf(e.getMessage())).at("query");
    }
    filter = bind(query.condition());
  }

  /** Throws the refusal that the query would get. */
  static void requireValid(DomainState domain, AppState app, String condition) {
    if (new QueryExecution(
            domain, AuthenticatedCaller.test(AuthenticatedCaller.ADMINISTRATOR), app, condition)
        .isPaged()) {
      throw BilingualMessage.BAD_QUERY.with("a condition takes no limit or offset").at("query");
    }
  }

  boolean matches(StoredRecord row) {
    return filter.test(row);
  }

  boolean isPaged() {
    return query.limit().isPresent() || query.offset().isPresent();
  }

  /** The page that {@code limit} and {@code offset} ask for. */
  List<StoredRecord> page() {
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

  List<StoredRecord> all() {
    return first(Long.MAX_VALUE);
  }

  long count() {
    if (filter.candidates().isPresent()) {
      return all().size();
    }
    long count = 0;
    for (RecordBlock block : app.store.blocks(false)) {
      RecordPredicate.Coverage coverage = filter.over(block);
      if (coverage == RecordPredicate.Coverage.ALL) {
        count += block.shownCount();
      } else if (coverage == RecordPredicate.Coverage.SOME) {
        count +=
            LongStream.rangeClosed(block.firstId, block.lastId())
                .mapToObj(block::shown)
                .filter(row -> row != null && filter.test(row))
                .count();
      }
    }
    return count;
  }

  /** At least the first {@code wanted} matches, in order. Only an order by id can stop early. */
  private List<StoredRecord> first(long wanted) {
    List<ParsedQuery.Sort> order = query.order();
    Optional<Comparator<StoredRecord>> comparator =
        order.stream().map(this::comparator).reduce(Comparator::thenComparing);
    boolean byId =
        order.isEmpty() || field(app, order.get(0).field()).type == FieldType.RECORD_NUMBER;
    boolean descending = order.isEmpty() || !byId || order.get(0).descending();
    List<StoredRecord> rows = new ArrayList<>();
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
  static void scan(
      AppState app, RecordPredicate filter, boolean descending, Predicate<StoredRecord> visitor) {
    Predicate<@Nullable StoredRecord> step =
        row -> row == null || !filter.test(row) || visitor.test(row);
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
    for (RecordBlock block : app.store.blocks(descending)) {
      if (filter.over(block) != RecordPredicate.Coverage.NONE) {
        for (int i = 0; i < RecordBlock.SIZE; i++) {
          if (!step.test(block.shown(descending ? block.lastId() - i : block.firstId + i))) {
            return;
          }
        }
      }
    }
  }

  private Comparator<StoredRecord> comparator(ParsedQuery.Sort sort) {
    Field field = field(app, sort.field());
    if (field.type.isList() || field.type.isFormOnly() || app.form.tableOf(field) != null) {
      throw BilingualMessage.BAD_QUERY.with("cannot sort by " + field.code).at("query");
    }
    Comparator<StoredRecord> ascending =
        switch (field.type) {
          case RECORD_NUMBER -> Comparator.comparingLong(row -> row.id);
          case CREATED_TIME -> Comparator.comparingLong(row -> app.comparable(row.createdAt));
          case UPDATED_TIME -> Comparator.comparingLong(row -> app.comparable(row.updatedAt));
          case NUMBER, CALC ->
              Comparator.comparing(
                  row ->
                      Objects.requireNonNullElse(
                          ScalarFormats.magnitude(StoredValues.text(row.cell(field.slot))),
                          BigDecimal.valueOf(-1, -40)));
          default -> Comparator.comparing(row -> StoredValues.text(row.cell(field.slot)));
        };
    return sort.descending() ? ascending.reversed() : ascending;
  }

  private RecordPredicate bind(ParsedCondition expression) {
    if (expression instanceof ParsedCondition.And and) {
      return new RecordPredicate.All(and.terms().stream().map(this::bind).toList());
    }
    if (expression instanceof ParsedCondition.Or or) {
      return RecordPredicate.any(or.terms().stream().map(this::bind).toList());
    }
    var comparison = (ParsedCondition.Comparison) expression;
    RecordPredicate positive =
        comparison.field().contains(".") ? bindRelated(comparison) : bindOwn(comparison);
    if (!comparison.negated()) {
      return positive;
    }
    Field field = app.form.find(comparison.field());
    Field table = field == null ? null : app.form.tableOf(field);
    if (table == null) {
      return new RecordPredicate.Not(positive);
    }
    // A condition on a column, even a negated one, never matches a record without rows.
    return row -> !StoredValues.isEmpty(row.cell(table.slot)) && !positive.test(row);
  }

  private RecordPredicate bindOwn(ParsedCondition.Comparison comparison) {
    Field field = field(app, comparison.field());
    return new FieldFilterBuilder(this, app, field, comparison.operator())
        .bind(comparison.operands(), app.form.tableOf(field) != null);
  }

  /** {@code CODE.FIELD} matches when one of the related records does. */
  private RecordPredicate bindRelated(ParsedCondition.Comparison comparison) {
    String[] codes = comparison.field().split("\\.", 2);
    Field reference = field(app, codes[0]);
    Field.Relation relation =
        reference.type == FieldType.REFERENCE_TABLE ? reference.relation : null;
    AppState related = relation == null ? null : domain.find(relation.app());
    if (relation == null || related == null) {
      throw ErrorCode.GAIA_IQ11.refusal(comparison.field());
    }
    caller.requireAny(related, Permission.VIEW);
    RecordPredicate inner =
        new FieldFilterBuilder(this, related, field(related, codes[1]), comparison.operator())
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

  private boolean mayView(AppState app, Field field) {
    return caller.unrestricted() || app.permissions.mayView(app.form, field, null);
  }

  private Field field(AppState app, String code) {
    Field field =
        code.equals("$id") ? app.form.system(FieldType.RECORD_NUMBER) : app.form.find(code);
    if (field == null || !field.enabled || !(code.equals("$id") || mayView(app, field))) {
      throw ErrorCode.GAIA_IQ11.refusal(code);
    }
    return field;
  }
}
