package io.github.kintoneconnect.simulator;

import io.github.kintoneconnect.simulator.query.ComparisonOperator;
import io.github.kintoneconnect.simulator.query.ParsedOperand;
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
final class FieldFilterBuilder {
  private static final Set<ComparisonOperator> ORDERING =
      EnumSet.range(ComparisonOperator.EQUAL, ComparisonOperator.AT_LEAST);

  private final QueryExecution search;
  private final AppState app;
  private final Field field;
  private final ComparisonOperator operator;

  FieldFilterBuilder(
      QueryExecution search, AppState app, Field field, ComparisonOperator operator) {
    this.search = search;
    this.app = app;
    this.field = field;
    this.operator = operator;
  }

  /** The filter, before any negation. A field in a table matches when one of its rows does. */
  RecordPredicate bind(List<ParsedOperand> operands, boolean inTable) {
    if (!takesOperator(inTable)) {
      throw ErrorCode.GAIA_IQ03.refusal(field.code);
    }
    if (inTable && operator == ComparisonOperator.EQUAL) {
      throw ErrorCode.GAIA_IQ07.refusal(field.code);
    }
    if (operator == ComparisonOperator.EMPTY) {
      return anyValue(StoredValues::isEmpty);
    }
    if (operator == ComparisonOperator.LIKE) {
      return like(literal(operands.get(0)));
    }
    boolean equality = operator == ComparisonOperator.EQUAL || operator == ComparisonOperator.IN;
    return switch (field.type) {
      case NUMBER -> equality ? oneOf(operands) : ordered(operands.get(0));
      case RECORD_NUMBER, CALC, DATE, TIME, DATETIME, CREATED_TIME, UPDATED_TIME ->
          RecordPredicate.any(operands.stream().map(this::ordered).toList());
      default -> oneOf(operands);
    };
  }

  private boolean takesOperator(boolean inTable) {
    return switch (field.type) {
      case SINGLE_LINE_TEXT, LINK ->
          operator == ComparisonOperator.EQUAL
              || operator == ComparisonOperator.IN
              || operator == ComparisonOperator.LIKE;
      case STATUS -> operator == ComparisonOperator.EQUAL || operator == ComparisonOperator.IN;
      case NUMBER, CALC, RECORD_NUMBER ->
          ORDERING.contains(operator) || operator == ComparisonOperator.IN;
      case DATE, TIME, DATETIME, CREATED_TIME, UPDATED_TIME ->
          ORDERING.contains(operator) || (inTable && operator == ComparisonOperator.IN);
      case MULTI_LINE_TEXT, FILE ->
          operator == ComparisonOperator.LIKE || operator == ComparisonOperator.EMPTY;
      case RICH_TEXT -> operator == ComparisonOperator.LIKE;
      case SUBTABLE, GROUP, REFERENCE_TABLE, CATEGORY -> false;
      default -> operator == ComparisonOperator.IN;
    };
  }

  private RecordPredicate oneOf(List<ParsedOperand> operands) {
    Set<String> wanted = operands.stream().map(this::member).collect(Collectors.toSet());
    RecordPredicate filter =
        anyValue(
            value ->
                StoredValues.list(value).isEmpty()
                    ? wanted.contains(StoredValues.text(value))
                    : StoredValues.list(value).stream()
                        .anyMatch(item -> wanted.contains(StoredValues.text(item))));
    if (!field.unique || wanted.contains("")) {
      return filter;
    }
    // The index follows uncommitted writes, so a record that has one may match under its old key.
    Set<Long> ids = new HashSet<>(app.store.uncommittedIds());
    wanted.stream()
        .map(key -> app.store.idByKey(field, key))
        .filter(Objects::nonNull)
        .forEach(ids::add);
    return new RecordPredicate.Indexed(ids, filter);
  }

  private String member(ParsedOperand operand) {
    boolean entity = field.type.isEntityList() || field.type.isCreatedOrUpdatedField();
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
    if (field.type == FieldType.NUMBER && ScalarFormats.number(text) == null) {
      throw notComparable(operand);
    }
    return FieldValueValidator.indexKey(field, text);
  }

  private RecordPredicate ordered(ParsedOperand operand) {
    if (!operand.isFunction()
        && operand.text().isEmpty()
        && (operator == ComparisonOperator.EQUAL || operator == ComparisonOperator.IN)) {
      return anyValue(StoredValues::isEmpty);
    }
    OperandRange range = range(operand);
    if (range == null) {
      throw notComparable(operand);
    }
    long min = range.min(operator);
    long max = range.max(operator);
    return switch (field.type) {
      case RECORD_NUMBER ->
          min == max
              ? new RecordPredicate.Indexed(Set.of(min), row -> row.id == min)
              : new RecordPredicate.IdRange(min, max);
      case UPDATED_TIME -> new RecordPredicate.UpdatedRange(app, min, max);
      case CREATED_TIME ->
          row -> app.comparable(row.createdAt) >= min && app.comparable(row.createdAt) <= max;
      default ->
          anyValue(
              value -> {
                BigDecimal magnitude = ScalarFormats.magnitude(StoredValues.text(value));
                return magnitude != null && range.admits(operator, magnitude);
              });
    };
  }

  private @Nullable OperandRange range(ParsedOperand operand) {
    return switch (field.type) {
      case DATE, DATETIME, CREATED_TIME, UPDATED_TIME -> period(operand);
      case TIME ->
          ScalarFormats.isTime(literal(operand))
              ? point(ScalarFormats.magnitude(operand.text()))
              : null;
      case CALC -> point(ScalarFormats.magnitude(literal(operand)));
      case RECORD_NUMBER -> {
        String prefix = app.form.appCode + "-";
        String text = literal(operand);
        yield point(
            ScalarFormats.number(
                prefix.length() > 1 && text.startsWith(prefix)
                    ? text.substring(prefix.length())
                    : text));
      }
      default -> point(ScalarFormats.number(literal(operand)));
    };
  }

  private @Nullable OperandRange period(ParsedOperand operand) {
    ZoneId zone = search.domain.zone;
    boolean dateOnly = field.type == FieldType.DATE;
    var functions =
        new DateFunctions(LocalDate.ofInstant(search.now, zone), dateOnly ? ZoneOffset.UTC : zone);
    if (operand.isFunction()) {
      boolean now = !dateOnly && operand.text().equals("NOW") && operand.arguments().isEmpty();
      return now
          ? OperandRange.of(BigDecimal.valueOf(app.comparable(search.now.getEpochSecond())))
          : functions.evaluate(operand);
    }
    LocalDate date = ScalarFormats.date(operand.text());
    if (date != null) {
      return functions.day(date);
    }
    Long second =
        dateOnly
            ? null
            : ScalarFormats.epochSecond(
                operand.text().replaceFirst("([+-]\\d\\d)(\\d\\d)$", "$1:$2"));
    return second == null ? null : OperandRange.of(BigDecimal.valueOf(second));
  }

  /**
   * Searches a word index: Latin letters and digits match as whole words, other scripts anywhere.
   */
  private RecordPredicate like(String term) {
    String before = term.matches("(?s)\\w.*") ? "(?<!\\w)" : "";
    String after = term.matches("(?s).*\\w") ? "(?!\\w)" : "";
    Pattern word = Pattern.compile(before + Pattern.quote(term) + after, Pattern.CASE_INSENSITIVE);
    RecordPredicate mentions = anyValue(value -> word.matcher(searchText(value)).find());
    Set<Long> hits = new HashSet<>();
    QueryExecution.scan(
        app,
        new RecordPredicate.All(List.of()),
        false,
        row -> {
          StoredRecord indexed = app.store.searchable(row, search.now);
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
        ? StoredValues.text(value)
        : StoredValues.list(value).stream()
            .map(key -> search.domain.files.get(StoredValues.text(key)).file().name())
            .collect(Collectors.joining("\n"));
  }

  private RecordPredicate anyValue(Predicate<Object> test) {
    return row -> {
      for (Object value : app.form.values(row, field)) {
        if (test.test(value)) {
          return true;
        }
      }
      return false;
    };
  }

  private static @Nullable OperandRange point(@Nullable BigDecimal value) {
    return value == null ? null : OperandRange.of(value);
  }

  private String literal(ParsedOperand operand) {
    if (operand.isFunction()) {
      throw notComparable(operand);
    }
    return operand.text();
  }

  private RefusalException notComparable(ParsedOperand operand) {
    return BilingualMessage.BAD_QUERY
        .with(field.code + " cannot be compared with " + operand.text())
        .at("query");
  }
}
