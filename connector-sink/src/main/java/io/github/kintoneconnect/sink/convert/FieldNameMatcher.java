package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.event.BadEventException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the field that a name in an event means, among a form's fields or a table's columns. */
final class FieldNameMatcher {
  /** The source's and Kintone's metadata, and the default codes of an origin's system fields. */
  private static final Set<String> METADATA =
      Stream.of(
              "_id",
              "_revision",
              "_deleted",
              Form.ID,
              Form.REVISION,
              "Record_number",
              "Created_by",
              "Created_datetime",
              "Updated_by",
              "Updated_datetime",
              "Status",
              "Assignee",
              "Categories",
              "レコード番号",
              "作成者",
              "作成日時",
              "更新者",
              "更新日時",
              "ステータス",
              "作業者",
              "カテゴリー")
          .flatMap(name -> Stream.of(name, AvroNames.adjust(name)))
          .collect(Collectors.toUnmodifiableSet());

  /** What Airbyte, Fivetran, Singer and GoldenGate add to a row. */
  private static final Pattern TOOL_COLUMNS =
      Pattern.compile("(?i)_(ab_cdc|airbyte|fivetran|sdc)_.*|.*_isMissing");

  /** Twice the longest field code. */
  private static final int MAX_LENGTH = 256;

  private final List<FormField> fields;
  private final FieldRenames renames;
  private final Map<String, FormField> exact = new HashMap<>();
  private final Map<String, List<FormField>> folded;
  private final Map<String, List<String>> codesByLabel;

  FieldNameMatcher(List<FormField> fields, FieldRenames renames) {
    this.fields = fields.stream().filter(FormField::holdsValue).toList();
    this.renames = renames;
    fields.forEach(field -> exact.put(AvroNames.adjust(field.code()), field));
    fields.forEach(field -> exact.put(field.code(), field));
    this.folded =
        this.fields.stream()
            .collect(Collectors.groupingBy(field -> NameSuggestions.fold(field.code())));
    this.codesByLabel =
        this.fields.stream()
            .filter(field -> field.access() == FieldWritability.WRITABLE)
            .collect(
                Collectors.groupingBy(
                    FormField::label, Collectors.mapping(FormField::code, Collectors.toList())));
  }

  boolean isRenamed(String name) {
    return renames.pairs().containsKey(name);
  }

  /** Whether the name means a field, or could mean several. */
  boolean isField(String name) {
    try {
      return find(name) != null;
    } catch (BadEventException severalFit) {
      return true;
    }
  }

  /**
   * The field, or null if there is none.
   *
   * @throws BadEventException if the name could mean several
   */
  @Nullable FormField find(String name) {
    // A CSV file's byte-order mark ends up in the name of its first column.
    String renamed = renames.apply(name.startsWith("\uFEFF") ? name.substring(1) : name);
    FormField field = exact.get(renamed);
    if (field != null || renamed.length() > MAX_LENGTH) {
      return field;
    }
    List<FormField> fitting = folded.getOrDefault(NameSuggestions.fold(renamed), List.of());
    if (fitting.size() > 1) {
      throw new BadEventException(
          UserText.quote(name)
              + " could mean "
              + fitting.stream()
                  .map(fit -> UserText.quote(fit.code()))
                  .collect(Collectors.joining(" or "))
              + ". Use the exact field code.");
    }
    return fitting.isEmpty() ? null : fitting.get(0);
  }

  /**
   * Whether a name that matches no field is expected not to. Debezium's additions begin with __.
   */
  boolean isMetadata(String name) {
    String renamed = renames.apply(name);
    return METADATA.contains(name)
        || METADATA.contains(renamed)
        || renamed.startsWith("__")
        || TOOL_COLUMNS.matcher(renamed).matches();
  }

  /** The one writable field whose code is the name but for case, width and spaces, or null. */
  @Nullable FormField writableAlike(String name) {
    List<FormField> fitting =
        folded.getOrDefault(NameSuggestions.fold(renames.apply(name)), List.of());
    return fitting.size() == 1 && fitting.get(0).access() == FieldWritability.WRITABLE
        ? fitting.get(0)
        : null;
  }

  /** The codes of the writable fields that have the name as their label. */
  List<String> labelled(String name) {
    return codesByLabel.getOrDefault(renames.apply(name), List.of());
  }

  String suggest(String name) {
    String renamed = renames.apply(name);
    return NameSuggestions.forField(
        renamed.length() > MAX_LENGTH ? renamed.substring(0, MAX_LENGTH) : renamed, fields);
  }
}
