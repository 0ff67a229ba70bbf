package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.query.Operand;
import io.github.kintoneconnect.simulator.query.Operator;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Binds one comparison to one field, refusing the operators and operands that its type does not
 * take.
 */
final class FieldFilters {
  private static final Set<Operator> ORDERING = EnumSet.range(Operator.EQUAL, Operator.AT_LEAST);

  private final Search search;
  private final App app;
  private final Field field;
  private final Operator operator;

  FieldFilters(Search search, App app, Field field, Operator operator) {
    this.search = search;
    this.app = app;
    this.field = field;
    this.operator = operator;
  }

  /** The filter, before any negation. A field in a table matches when one of its rows does. */
  Filter bind(List<Operand> operands, boolean inTable) {
    if (!takesOperator(inTable)) {
      throw ErrorCode.GAIA_IQ03.refusal(field.code);
    }
    if (inTable && operator == Operator.EQUAL) {
      throw ErrorCode.GAIA_IQ07.refusal(field.code);
    }
    if (operator == Operator.EMPTY) {
      return anyValue(Cells::isEmpty);
    }
    if (operator == Operator.LIKE) {
      return like(literal(operands.get(0)));
    }
    boolean equality = operator == Operator.EQUAL || operator == Operator.IN;
    return switch (field.type) {
      case NUMBER -> equality ? oneOf(operands) : ordered(operands.get(0));
      case RECORD_NUMBER, CALC, DATE, TIME, DATETIME, CREATED_TIME, UPDATED_TIME ->
          Filter.any(operands.stream().map(this::ordered).toList());
      default -> oneOf(operands);
    };
  }

  private boolean takesOperator(boolean inTable) {
    return switch (field.type) {
      case SINGLE_LINE_TEXT, LINK ->
          operator == Operator.EQUAL || operator == Operator.IN || operator == Operator.LIKE;
      case STATUS -> operator == Operator.EQUAL || operator == Operator.IN;
      case NUMBER, CALC, RECORD_NUMBER -> ORDERING.contains(operator) || operator == Operator.IN;
      case DATE, TIME, DATETIME, CREATED_TIME, UPDATED_TIME ->
          ORDERING.contains(operator) || (inTable && operator == Operator.IN);
      case MULTI_LINE_TEXT, FILE -> operator == Operator.LIKE || operator == Operator.EMPTY;
      case RICH_TEXT -> operator == Operator.LIKE;
      case SUBTABLE, GROUP, REFERENCE_TABLE, CATEGORY -> false;
      default -> operator == Operator.IN;
    };
  }

  private Filter oneOf(List<Operand> operands) {
    Set<String> wanted = operands.stream().map(this::member).collect(Collectors.toSet());
    Filter filter =
        anyValue(
            value ->
                Cells.list(value).isEmpty()
                    ? wanted.contains(Cells.text(value))
                    : Cells.list(value).stream()
                        .anyMatch(item -> wanted.contains(Cells.text(item))));
    if (!field.unique || wanted.contains("")) {
      return filter;
    }
    // The index follows uncommitted writes, so a record that has one may match under its old key.
    Set<Long> ids = new HashSet<>(app.store.uncommittedIds());
    wanted.stream()
        .map(key -> app.store.idByKey(field, key))
        .filter(Objects::nonNull)
        .forEach(ids::add);
    return new Filter.Indexed(ids, filter);
  }

  private String member(Operand operand) {
    boolean entity = field.type.isEntityList() || field.type.isStamp();
    if (entity
        && operand.isFunction()
        && operand.arguments().isEmpty()
        && field.type != FieldType.GROUP_SELECT) {
      boolean organization = field.type == FieldType.ORGANIZATION_SELECT;
      if (operand.text().equals(organization ? "PRIMARY_ORGANIZATION" : "LOGINUSER")) {
        String login = search.caller.login();
        return organization ? search.domain.accounts.primaryOrganizationOf(login) : login;
      }
    }
    String text = literal(operand);
    if (text.isEmpty()) {
      return text;
    }
    if (entity) {
      search.domain.accounts.requireExisting(field.type, text);
    }
    if (!field.options.isEmpty() && !entity && !field.options.contains(text)) {
      throw ErrorCode.GAIA_IQ10.refusal(field.code, text);
    }
    if (field.type == FieldType.NUMBER && Scalars.number(text) == null) {
      throw unfit(operand);
    }
    return ValueRules.indexKey(field, text);
  }

  private Filter ordered(Operand operand) {
    if (!operand.isFunction()
        && operand.text().isEmpty()
        && (operator == Operator.EQUAL || operator == Operator.IN)) {
      return anyValue(Cells::isEmpty);
    }
    Span span = span(operand);
    if (span == null) {
      throw unfit(operand);
    }
    long min = span.min(operator);
    long max = span.max(operator);
    return switch (field.type) {
      case RECORD_NUMBER ->
          min == max
              ? new Filter.Indexed(Set.of(min), row -> row.id == min)
              : new Filter.IdRange(min, max);
      case UPDATED_TIME -> new Filter.UpdatedRange(app, min, max);
      case CREATED_TIME ->
          row -> app.comparable(row.createdAt) >= min && app.comparable(row.createdAt) <= max;
      default ->
          anyValue(
              value -> {
                BigDecimal magnitude = Scalars.magnitude(Cells.text(value));
                return magnitude != null && span.admits(operator, magnitude);
              });
    };
  }

  private @Nullable Span span(Operand operand) {
    return switch (field.type) {
      case DATE, DATETIME, CREATED_TIME, UPDATED_TIME -> period(operand);
      case TIME ->
          Scalars.isTime(literal(operand)) ? point(Scalars.magnitude(operand.text())) : null;
      case CALC -> point(Scalars.magnitude(literal(operand)));
      case RECORD_NUMBER -> {
        String prefix = app.form.appCode + "-";
        String text = literal(operand);
        yield point(
            Scalars.number(
                prefix.length() > 1 && text.startsWith(prefix)
                    ? text.substring(prefix.length())
                    : text));
      }
      default -> point(Scalars.number(literal(operand)));
    };
  }

  private @Nullable Span period(Operand operand) {
    ZoneId zone = search.domain.zone;
    boolean dateOnly = field.type == FieldType.DATE;
    var functions =
        new DateFunctions(LocalDate.ofInstant(search.now, zone), dateOnly ? ZoneOffset.UTC : zone);
    if (operand.isFunction()) {
      boolean now = !dateOnly && operand.text().equals("NOW") && operand.arguments().isEmpty();
      return now
          ? Span.of(BigDecimal.valueOf(app.comparable(search.now.getEpochSecond())))
          : functions.evaluate(operand);
    }
    LocalDate date = Scalars.date(operand.text());
    if (date != null) {
      return functions.day(date);
    }
    Long second =
        dateOnly
            ? null
            : Scalars.epochSecond(operand.text().replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2"));
    return second == null ? null : Span.of(BigDecimal.valueOf(second));
  }

  /**
   * Searches a word index: Latin letters and digits match as whole words, other scripts anywhere.
   */
  private Filter like(String term) {
    String before = term.matches("(?s)\\w.*") ? "(?<!\\w)" : "";
    String after = term.matches("(?s).*\\w") ? "(?!\\w)" : "";
    Pattern word = Pattern.compile(before + Pattern.quote(term) + after, Pattern.CASE_INSENSITIVE);
    Filter mentions = anyValue(value -> word.matcher(searchText(value)).find());
    Set<Long> hits = new HashSet<>();
    Search.scan(
        app,
        new Filter.All(List.of()),
        false,
        row -> {
          Row indexed = app.store.searchable(row, search.now);
          if (indexed != null && mentions.test(indexed)) {
            if (hits.size() == app.searchLimit) {
              search.aborted = true;
              return false;
            }
            hits.add(row.id);
          }
          return true;
        });
    return row -> hits.contains(row.id);
  }

  private String searchText(Object value) {
    return field.type != FieldType.FILE
        ? Cells.text(value)
        : Cells.list(value).stream()
            .map(key -> search.domain.files.get(Cells.text(key)).file().name())
            .collect(Collectors.joining("\n"));
  }

  private Filter anyValue(Predicate<Object> test) {
    return row -> {
      for (Object value : app.form.values(row, field)) {
        if (test.test(value)) {
          return true;
        }
      }
      return false;
    };
  }

  private static @Nullable Span point(@Nullable BigDecimal value) {
    return value == null ? null : Span.of(value);
  }

  private String literal(Operand operand) {
    if (operand.isFunction()) {
      throw unfit(operand);
    }
    return operand.text();
  }

  private RefusalException unfit(Operand operand) {
    return Message.BAD_QUERY
        .with(field.code + " cannot be compared with " + operand.text())
        .at("query");
  }
}
