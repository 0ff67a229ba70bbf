package io.github.kintoneconnect.source.filter;

import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.query.QueryOperand;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** The functions of the query language: their arguments, and the fields that they suit. */
final class QueryFunctions {
  private static final Set<FormFieldType> PEOPLE =
      Set.of(
          FormFieldType.USER_SELECT,
          FormFieldType.CREATOR,
          FormFieldType.MODIFIER,
          FormFieldType.STATUS_ASSIGNEE);
  private static final Set<FormFieldType> MOMENTS =
      Set.of(FormFieldType.DATETIME, FormFieldType.CREATED_TIME, FormFieldType.UPDATED_TIME);
  private static final Set<FormFieldType> DAYS =
      Set.of(
          FormFieldType.DATE,
          FormFieldType.DATETIME,
          FormFieldType.CREATED_TIME,
          FormFieldType.UPDATED_TIME);
  private static final Map<String, Signature> BY_NAME = signatures();

  /** The pattern is for the arguments in capitals, joined by commas. */
  private record Signature(Set<FormFieldType> types, String pattern, String usage) {
    Signature(Set<FormFieldType> types) {
      this(types, "", "no arguments");
    }
  }

  private QueryFunctions() {}

  private static Map<String, Signature> signatures() {
    Map<String, Signature> all = new TreeMap<>();
    all.put("LOGINUSER", new Signature(PEOPLE));
    all.put("PRIMARY_ORGANIZATION", new Signature(Set.of(FormFieldType.ORGANIZATION_SELECT)));
    all.put("NOW", new Signature(MOMENTS));
    List.of("TODAY", "YESTERDAY", "TOMORROW").forEach(name -> all.put(name, new Signature(DAYS)));
    all.put(
        "FROM_TODAY",
        new Signature(
            DAYS,
            "[-+]?[0-9]{1,9},(DAYS|WEEKS|MONTHS|YEARS)",
            "a whole number, then DAYS, WEEKS, MONTHS or YEARS"));
    for (String which : List.of("THIS_", "LAST_", "NEXT_")) {
      all.put(
          which + "WEEK",
          new Signature(
              DAYS,
              "((SUN|MON|TUES|WEDNES|THURS|FRI|SATUR)DAY)?",
              "nothing, or a day such as MONDAY"));
      all.put(
          which + "MONTH",
          new Signature(
              DAYS, "([1-9]|[12][0-9]|3[01]|LAST)?", "nothing, a day from 1 to 31, or LAST"));
      all.put(which + "YEAR", new Signature(DAYS));
    }
    return Collections.unmodifiableMap(all);
  }

  static QueryOperand.Call call(FilterToken name, List<FilterToken> arguments) {
    String function = name.text().toUpperCase(Locale.ROOT);
    Signature signature = BY_NAME.get(function);
    if (signature == null) {
      throw name.mistake(
          name.describe()
              + " is not a function. "
              + NameSuggestions.closest(function, BY_NAME.keySet())
                  .map(near -> "Did you mean " + near + "()?")
                  .orElse("The functions are " + String.join(", ", BY_NAME.keySet()) + "."));
    }
    List<String> words =
        arguments.stream().map(argument -> argument.text().toUpperCase(Locale.ROOT)).toList();
    if (!String.join(",", words).matches(signature.pattern())) {
      throw name.mistake(function + "() takes " + signature.usage() + ".");
    }
    return new QueryOperand.Call(function, words);
  }

  static boolean suits(QueryOperand.Call call, FormFieldType type) {
    return Objects.requireNonNull(BY_NAME.get(call.name())).types().contains(type);
  }
}
