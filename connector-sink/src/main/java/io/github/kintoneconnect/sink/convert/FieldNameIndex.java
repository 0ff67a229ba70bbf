package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Some fields of one version of a form, by every spelling of their codes and labels. */
final class FieldNameIndex {
  /** Twice the longest field code or label. */
  static final int MAX_LENGTH = 256;

  private final Map<String, FormField> byCode = new HashMap<>();
  private final Map<String, List<FormField>> byFoldedCode;
  private final Map<String, List<FormField>> byLabel = new HashMap<>();
  private final Map<String, List<FormField>> byFoldedLabel = new HashMap<>();

  FieldNameIndex(List<FormField> fields, boolean withLabels) {
    fields.forEach(field -> byCode.put(AvroNames.adjust(field.code()), field));
    fields.forEach(field -> byCode.put(field.code(), field));
    List<FormField> valued = fields.stream().filter(FormField::holdsValue).toList();
    byFoldedCode = grouped(valued, field -> NameSuggestions.fold(field.code()));
    if (withLabels) {
      List<FormField> labelled = valued.stream().filter(field -> !field.label().isBlank()).toList();
      byLabel.putAll(grouped(labelled, field -> AvroNames.adjust(field.label())));
      byLabel.putAll(grouped(labelled, FormField::label));
      byFoldedLabel.putAll(grouped(labelled, field -> NameSuggestions.fold(field.label())));
    }
  }

  /** The fields that a name fits best: letter for letter before loosely, and labels first. */
  List<FormField> fitting(String name) {
    List<FormField> labelled = byLabel.get(name);
    if (labelled != null) {
      return labelled;
    }
    FormField coded = byCode.get(name);
    if (coded != null && coded.holdsValue()) {
      return List.of(coded);
    } else if (name.length() > MAX_LENGTH) {
      return List.of();
    }
    String folded = NameSuggestions.fold(name);
    return byFoldedLabel.getOrDefault(
        folded, coded != null ? List.of(coded) : byFoldedCode.getOrDefault(folded, List.of()));
  }

  /** The fields that a setting means. A code wins there, or nothing could settle a shared label. */
  List<FormField> fittingCodeFirst(String name) {
    FormField coded = byCode.get(name);
    return coded != null ? List.of(coded) : fitting(name);
  }

  /** The fields whose code is the name but for case, width and spaces. */
  List<FormField> withCodeLike(String name) {
    return byFoldedCode.getOrDefault(NameSuggestions.fold(name), List.of());
  }

  boolean hasCode(String code) {
    return byCode.containsKey(code);
  }

  private static Map<String, List<FormField>> grouped(
      List<FormField> fields, Function<FormField, String> name) {
    return fields.stream().collect(Collectors.groupingBy(name));
  }
}
