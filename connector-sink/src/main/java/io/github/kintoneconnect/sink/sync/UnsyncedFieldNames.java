package io.github.kintoneconnect.sink.sync;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.sync.UnsyncedFields;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a sync note calls a field, so that the other app's sink finds its own. That is the code, or
 * with {@code field.names=label} the label: a code such as {@code Text_0} is then likely to be
 * another field's in the other app.
 */
final class UnsyncedFieldNames {
  private final WritableForm form;
  private final Map<String, String> labelsByCode = new HashMap<>();

  UnsyncedFieldNames(WritableForm form) {
    this.form = form;
    if (form.route().fieldNames() == FieldNameMatching.LABEL) {
      addLabels("", form.form().fields());
    }
  }

  /** The fields with these codes, in at most so many characters. */
  UnsyncedFields of(Collection<String> codes, int maxLength) {
    return UnsyncedFields.of(
        codes.stream().map(code -> labelsByCode.getOrDefault(code, code)).toList(), maxLength);
  }

  /** A note has codes too: for labels that repeat, and from before labels were turned on. */
  boolean contains(UnsyncedFields fields, String code) {
    return fields.contains(code) || fields.contains(labelsByCode.getOrDefault(code, code));
  }

  /** Whether each of the fields is known to be one of this form. */
  boolean areAllKnown(UnsyncedFields fields) {
    return fields.isEmpty()
        || fields.areAllAmong(
            Stream.concat(
                    form.form().fieldsAndColumns().stream().map(FormField::code),
                    labelsByCode.values().stream())
                .toList());
  }

  /** No code has a line break, so that sets a label apart from one, and a column from its table. */
  private void addLabels(String table, List<FormField> fields) {
    fields.stream()
        .filter(field -> field.holdsValue() && !field.label().isBlank())
        .collect(Collectors.groupingBy(field -> table + "\n" + NameSuggestions.fold(field.label())))
        .forEach(
            (label, labelled) -> {
              if (labelled.size() == 1) {
                labelsByCode.put(labelled.get(0).code(), label);
                addLabels(label, labelled.get(0).columns());
              }
            });
  }
}
