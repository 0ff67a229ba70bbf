package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.config.KeyParts;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks the names that a route expects in events against a form, before any event has come. */
final class EventNameChecks {
  private EventNameChecks() {}

  /**
   * Warnings, since only the events can show whether such a name is used.
   *
   * @param form the form that the events' names are matched to
   */
  static List<ConfigWarning> warnings(TopicRoute route, Form form, FieldRenames renames) {
    List<ConfigWarning> warnings = new ArrayList<>();
    KeyParts parts = route.keyParts();
    for (String part : parts == null ? List.<String>of() : parts.names()) {
      nearField(route, form, renames, part)
          .ifPresent(
              near ->
                  warnings.add(
                      ConfigWarning.of(
                          route.setting(SinkSettings.UPDATE_KEY_FROM),
                          "The key part "
                              + UserText.quote(part)
                              + " is not a field of the app, which is fine if the events have it. Did you mean "
                              + UserText.quote(near)
                              + "?")));
    }
    if (route.fieldNames() == FieldNameMatching.LABEL
        && route.writeMode() != WriteMode.REFRESH_LOOKUPS
        && route.writeMode() != WriteMode.COMMENT) {
      Stream.concat(Stream.of(form.fields()), form.fields().stream().map(FormField::columns))
          .flatMap(fields -> labelProblems(fields, renames).stream())
          .forEach(
              problem ->
                  warnings.add(ConfigWarning.of(route.setting(SinkSettings.FIELD_NAMES), problem)));
    }
    return warnings;
  }

  private static Optional<String> nearField(
      TopicRoute route, Form form, FieldRenames renames, String part) {
    List<String> names =
        form.fields().stream()
            .flatMap(
                field ->
                    route.fieldNames() == FieldNameMatching.LABEL
                        ? Stream.of(field.label(), field.code())
                        : Stream.of(field.code()))
            .toList();
    String folded = NameSuggestions.fold(renames.apply(part));
    return part.startsWith("_")
            || names.stream().map(NameSuggestions::fold).anyMatch(folded::equals)
        ? Optional.empty()
        : NameSuggestions.closest(part, names);
  }

  private static List<String> labelProblems(List<FormField> fields, FieldRenames renames) {
    List<FormField> valued = fields.stream().filter(FormField::holdsValue).toList();
    List<String> problems = new ArrayList<>();
    valued.stream()
        .filter(field -> !field.label().isBlank() && !renames.pairs().containsKey(field.label()))
        .collect(Collectors.groupingBy(FormField::label, TreeMap::new, Collectors.toList()))
        .forEach(
            (label, labelled) -> {
              Optional<FormField> writable =
                  labelled.stream().filter(EventNameChecks::isWritable).findFirst();
              if (labelled.size() > 1 && writable.isPresent()) {
                problems.add(
                    UserText.quote(label)
                        + " is the label of "
                        + codes(labelled)
                        + ", so an event with that name is rejected. Choose one, as in "
                        + rename(label, writable.get().code())
                        + ".");
              } else if (!labelled.get(0).code().equals(label)
                  && valued.stream()
                      .anyMatch(field -> field.code().equals(label) && isWritable(field))) {
                problems.add(
                    UserText.quote(label)
                        + " is one field's code and the label of "
                        + codes(labelled)
                        + ", and the label wins. To mean the code, set "
                        + rename(label, label)
                        + ".");
              }
            });
    return problems;
  }

  private static boolean isWritable(FormField field) {
    return field.access() == FieldWritability.WRITABLE;
  }

  private static String codes(List<FormField> fields) {
    return fields.stream()
        .map(field -> UserText.quote(field.code()))
        .collect(Collectors.joining(" and "));
  }

  private static String rename(String name, String code) {
    return CommonSettings.FIELD_RENAMES + "=" + UserText.oneLine(name + ":" + code);
  }
}
