package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Checks a filter's comparisons against a form. What is not known to be wrong is left to the
 * server.
 */
final class FilterValidator {
  private static final Set<QueryOperator> EQUALITY =
      EnumSet.of(QueryOperator.EQUAL, QueryOperator.NOT_EQUAL);
  private static final Set<QueryOperator> ORDER =
      EnumSet.range(QueryOperator.LESS, QueryOperator.GREATER_OR_EQUAL);
  private static final Set<QueryOperator> MEMBERSHIP =
      EnumSet.of(QueryOperator.IN, QueryOperator.NOT_IN);
  private static final Set<QueryOperator> SEARCH =
      EnumSet.of(QueryOperator.LIKE, QueryOperator.NOT_LIKE);
  private static final Pattern NUMBER = Pattern.compile("([-+]?[0-9.]+([eE][-+]?[0-9]+)?)?");

  private final Form form;
  private final Map<String, FormField> byCode = new HashMap<>();

  FilterValidator(Form form) {
    this.form = form;
    form.fieldsAndColumns().forEach(field -> byCode.put(field.code(), field));
  }

  void check(FilterClause clause) {
    String code = clause.field().text();
    if (code.equals(Form.ID)) {
      checkComparison(clause, FormFieldType.NUMBER, false, List.of());
      return;
    }
    int dot = code.indexOf('.');
    FormField field = field(clause.field(), dot < 0 ? code : code.substring(0, dot));
    if (dot >= 0) {
      checkRelated(clause, field, code.substring(dot + 1));
    } else if (field.type() == FormFieldType.REFERENCE_TABLE) {
      throw clause
          .field()
          .mistake("name a field of the related records, as in " + code + ".FIELD_CODE.");
    } else if (field.type() == FormFieldType.SUBTABLE || field.type() == FormFieldType.GROUP) {
      throw clause
          .field()
          .mistake(
              UserText.quote(code)
                  + " only holds other fields. Name one of them, by its own code.");
    } else if (!field.enabled()) {
      throw clause
          .field()
          .mistake(
              UserText.quote(code)
                  + " is switched off in this app. Switch it on, or leave it out.");
    } else if (field.type() != FormFieldType.UNKNOWN) {
      checkComparison(
          clause, field.type(), form.field(code).isEmpty(), field.constraints().options());
    }
  }

  private FormField field(FilterToken token, String code) {
    FormField field = byCode.get(code);
    if (field == null) {
      throw token.mistake(
          "the app has no field "
              + UserText.quote(code)
              + ". "
              + NameSuggestions.forField(code, form.fieldsAndColumns()));
    }
    return field;
  }

  private static void checkRelated(FilterClause clause, FormField field, String inner) {
    if (field.type() != FormFieldType.REFERENCE_TABLE || inner.isEmpty()) {
      throw clause
          .field()
          .mistake(
              "CODE.FIELD_CODE is for related records only. Name any other field, a table's too, by its own code.");
    }
    refuseEquality(clause, "related records");
  }

  private static void refuseEquality(FilterClause clause, String firstPosition) {
    if (EQUALITY.contains(clause.operator())) {
      throw clause
          .operatorStart()
          .mistake(
              clause.field().describe()
                  + " is in "
                  + firstPosition
                  + ", where = and != are refused. Use in (...) or not in (...).");
    }
  }

  private static void checkComparison(
      FilterClause clause, FormFieldType type, boolean inTable, List<String> options) {
    Set<QueryOperator> allowed = operators(type);
    if (inTable && allowed.containsAll(EQUALITY)) {
      refuseEquality(clause, "a table");
      allowed.removeAll(EQUALITY);
      allowed.addAll(MEMBERSHIP);
    }
    if (!clause.operator().takesNothing() && !allowed.contains(clause.operator())) {
      throw clause
          .operatorStart()
          .mistake(
              clause.field().describe()
                  + " is a "
                  + type
                  + " field, which does not take \""
                  + clause.operator().symbol()
                  + "\". Use one of "
                  + allowed.stream().map(QueryOperator::symbol).collect(Collectors.joining(", "))
                  + ".");
    }
    clause.values().forEach(value -> checkValue(clause, value, type, options));
  }

  private static void checkValue(
      FilterClause clause, FilterClause.Value value, FormFieldType type, List<String> options) {
    FilterToken token = value.token();
    if (value.operand() instanceof QueryOperand.Call call) {
      if (type != FormFieldType.CALC && !QueryFunctions.suits(call, type)) {
        throw token.mistake(
            call.name()
                + "() does not suit "
                + clause.field().describe()
                + ", a "
                + type
                + " field. Use a plain value.");
      }
    } else if (type == FormFieldType.NUMBER && !NUMBER.matcher(token.text()).matches()) {
      throw token.mistake(
          token.describe() + " is not a number. Use half-width digits, without separators.");
    } else if (type != FormFieldType.STATUS
        && type != FormFieldType.CATEGORY
        && !options.isEmpty()
        && !token.text().isEmpty()
        && !options.contains(token.text())) {
      throw token.mistake(
          token.describe()
              + " is not an option of "
              + clause.field().describe()
              + ". Use one of "
              + UserText.oneLine(
                  options.stream().map(UserText::quote).collect(Collectors.joining(", ")))
              + ".");
    }
  }

  private static Set<QueryOperator> operators(FormFieldType type) {
    List<Set<QueryOperator>> groups =
        switch (type) {
          case SINGLE_LINE_TEXT, LINK -> List.of(EQUALITY, MEMBERSHIP, SEARCH);
          case MULTI_LINE_TEXT, RICH_TEXT, FILE -> List.of(SEARCH);
          case STATUS -> List.of(EQUALITY, MEMBERSHIP);
          case NUMBER, CALC, RECORD_NUMBER -> List.of(EQUALITY, ORDER, MEMBERSHIP);
          case DATE, TIME, DATETIME, CREATED_TIME, UPDATED_TIME -> List.of(EQUALITY, ORDER);
          case DROP_DOWN,
              RADIO_BUTTON,
              CHECK_BOX,
              MULTI_SELECT,
              CATEGORY,
              USER_SELECT,
              ORGANIZATION_SELECT,
              GROUP_SELECT,
              STATUS_ASSIGNEE,
              CREATOR,
              MODIFIER,
              SUBTABLE,
              GROUP,
              REFERENCE_TABLE,
              UNKNOWN ->
              List.of(MEMBERSHIP);
        };
    Set<QueryOperator> operators = EnumSet.noneOf(QueryOperator.class);
    groups.forEach(operators::addAll);
    return operators;
  }
}
