package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The versions of a form that a task has read, oldest first. They show when a name has passed from
 * one field to another.
 */
record LabelHistory(List<Form> versions) {
  static final LabelHistory NONE = new LabelHistory(List.of());

  /** The history with one more version, unless that has the codes and labels of the last. */
  LabelHistory followedBy(Form form) {
    return !versions.isEmpty() && names(versions.get(versions.size() - 1)).equals(names(form))
        ? this
        : new LabelHistory(Stream.concat(versions.stream(), Stream.of(form)).toList());
  }

  /** For each earlier version, these fields of the current one and their removed neighbours. */
  List<FieldNameIndex> indexesOf(List<FormField> fields, Form current) {
    Set<String> wanted = codes(fields);
    Set<String> remaining = codes(current.fieldsAndColumns());
    return versions.stream()
        .map(
            form ->
                Stream.concat(
                        Stream.of(form.fields()), form.fields().stream().map(FormField::columns))
                    .filter(group -> codes(group).stream().anyMatch(wanted::contains))
                    .flatMap(List::stream)
                    .filter(old -> wanted.contains(old.code()) || !remaining.contains(old.code()))
                    .toList())
        .map(old -> new FieldNameIndex(old, true))
        .toList();
  }

  /**
   * The field that a name stands for after these versions. It follows a field whose code changes,
   * which shows as one code going while a new one comes, and it follows nothing else.
   */
  static Optional<FormField> meaning(
      List<FieldNameIndex> versions, Function<FieldNameIndex, List<FormField>> fitting) {
    FormField meant = null;
    FieldNameIndex lastSeenIn = null;
    for (FieldNameIndex version : versions) {
      List<FormField> fits = fitting.apply(version);
      if (meant != null && version.hasCode(meant.code())) {
        lastSeenIn = version;
      } else if (fits.size() == 1
          && fits.get(0).holdsValue()
          && (lastSeenIn == null || !lastSeenIn.hasCode(fits.get(0).code()))) {
        meant = fits.get(0);
        lastSeenIn = version;
      }
    }
    return Optional.ofNullable(meant);
  }

  private static Set<String> codes(List<FormField> fields) {
    return fields.stream().map(FormField::code).collect(Collectors.toSet());
  }

  private static List<List<String>> names(Form form) {
    return form.fieldsAndColumns().stream()
        .map(field -> List.of(field.code(), field.label()))
        .toList();
  }
}
