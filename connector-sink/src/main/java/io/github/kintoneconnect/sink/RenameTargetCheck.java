package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.config.TableTarget;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Checks that each name which {@code field.renames} leads to can take a value in some form. */
final class RenameTargetCheck {
  private final List<FormField> fields = new ArrayList<>();

  /** The fields that labels are matched among: those outside tables, and each table's columns. */
  private final List<List<FormField>> labelScopes = new ArrayList<>();

  private boolean findsRowsByPosition;

  void addForm(TopicRoute route, Form form) {
    TableTarget table = route.table();
    findsRowsByPosition |= table != null && table.byPosition();
    fields.addAll(form.fieldsAndColumns());
    if (route.fieldNames() == FieldNameMatching.LABEL) {
      labelScopes.add(form.fields());
      form.fields().forEach(field -> labelScopes.add(field.columns()));
    }
  }

  /** What is wrong with the target of a rename, if anything. */
  Optional<String> problem(String target) {
    List<FormField> named = new ArrayList<>(with(FormField::code, target, fields));
    if (named.isEmpty()) {
      for (List<FormField> scope : labelScopes) {
        List<FormField> labelled = with(FormField::label, target, scope);
        if (labelled.stream().filter(FormField::holdsValue).count() > 1) {
          return Optional.of(
              UserText.quote(target)
                  + " is the label of "
                  + labelled.stream()
                      .map(field -> UserText.quote(field.code()))
                      .collect(Collectors.joining(" and "))
                  + ". Rename to one of those codes.");
        }
        named.addAll(labelled);
      }
    }
    if (named.isEmpty()) {
      return target.equals(Form.ID)
              || target.startsWith("__")
              || (findsRowsByPosition && target.equals(TableTarget.POSITION))
          ? Optional.empty()
          : Optional.of(UserText.quote(target) + " is not a field. " + suggestion(target));
    }
    return named.stream().anyMatch(field -> field.access() == FieldWritability.WRITABLE)
        ? Optional.empty()
        : Optional.of(
            UserText.quote(target)
                + " is read-only, so its values would be dropped. Rename to a field that can be edited.");
  }

  private String suggestion(String target) {
    return NameSuggestions.closest(
            target, labelScopes.stream().flatMap(List::stream).map(FormField::label).toList())
        .map(label -> "Did you mean " + UserText.quote(label) + "?")
        .orElseGet(() -> NameSuggestions.forField(target, fields));
  }

  private static List<FormField> with(
      Function<FormField, String> name, String wanted, List<FormField> among) {
    return among.stream()
        .filter(
            field -> NameSuggestions.fold(name.apply(field)).equals(NameSuggestions.fold(wanted)))
        .toList();
  }
}
