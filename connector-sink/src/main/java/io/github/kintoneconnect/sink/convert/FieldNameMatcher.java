package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.event.BadEventException;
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

  private static final int MAX_LISTED_LABELS = 20;

  private final List<FormField> fields;
  private final FieldRenames renames;
  private final boolean byLabel;
  private final FieldNameIndex index;

  /** Each version of these fields that the task has read, with the current one last. */
  private final List<FieldNameIndex> versions;

  private final Map<String, List<String>> codesByLabel;

  /** See {@link WritableForm#names}. */
  FieldNameMatcher(
      List<FormField> fields, FieldRenames renames, boolean byLabel, List<FieldNameIndex> earlier) {
    this.fields = fields.stream().filter(FormField::holdsValue).toList();
    this.renames = renames;
    this.byLabel = byLabel;
    this.index = new FieldNameIndex(fields, byLabel);
    this.versions = Stream.concat(earlier.stream(), Stream.of(index)).toList();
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
    return !fitting(name).isEmpty();
  }

  /** The fields that the name could mean. */
  List<FormField> fitting(String name) {
    return fitting(name, index);
  }

  private List<FormField> fitting(String name, FieldNameIndex version) {
    // A CSV file's byte-order mark ends up in the name of its first column.
    String bare = name.startsWith("\uFEFF") ? name.substring(1) : name;
    String renamed = renames.pairs().get(bare);
    return renamed == null ? version.fitting(bare) : version.fittingCodeFirst(renamed);
  }

  /**
   * The field, or null if there is none.
   *
   * @throws BadEventException if the name could mean several
   * @throws SettingException if it meant another field before the labels changed
   */
  @Nullable FormField find(String name) {
    List<FormField> fitting = fitting(name);
    if (fitting.isEmpty()) {
      return null;
    } else if (fitting.size() > 1
        && (!byLabel || fitting.stream().anyMatch(FieldNameMatcher::isWritable))) {
      throw new BadEventException(ambiguity(name, fitting));
    }
    FormField field = fitting.get(0);
    if (versions.size() > 1) {
      requireSameMeaning(name, field);
    }
    return field;
  }

  /** Why a name that fits several fields is refused, and what mends that. */
  String ambiguity(String name, List<FormField> fitting) {
    return UserText.quote(name)
        + " could mean "
        + fitting.stream()
            .map(fit -> UserText.quote(fit.code()))
            .collect(Collectors.joining(" or "))
        + (byLabel
            ? ". Choose one, as in "
                + renameAdvice(
                    name,
                    fitting.stream()
                        .filter(FieldNameMatcher::isWritable)
                        .findFirst()
                        .orElse(fitting.get(0)))
                + ", or give the fields different labels."
            : ". Use the exact field code.");
  }

  private void requireSameMeaning(String name, FormField field) {
    FormField before =
        LabelHistory.meaning(versions, version -> fitting(name, version)).orElse(field);
    if (!before.code().equals(field.code()) && (isWritable(before) || isWritable(field))) {
      throw new SettingException(
          SinkSettings.FIELD_NAMES,
          "The name "
              + UserText.quote(name)
              + " meant the field "
              + UserText.quote(before.code())
              + ", and since the form changed it means "
              + UserText.quote(field.code())
              + ". Nothing was written there. Change the label back, or say which field it is: "
              + renameAdvice(name, before)
              + " or "
              + renameAdvice(name, field)
              + ". A restart without that follows the new labels.");
    }
  }

  private static String renameAdvice(String name, FormField field) {
    return CommonSettings.FIELD_RENAMES + "=" + UserText.oneLine(name + ":" + field.code());
  }

  private static boolean isWritable(FormField field) {
    return field.access() == FieldWritability.WRITABLE;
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
    List<FormField> fitting = index.withCodeLike(renames.apply(name));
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
    String start = renamed.substring(0, Math.min(renamed.length(), FieldNameIndex.MAX_LENGTH));
    if (!byLabel) {
      return NameSuggestions.forField(start, fields);
    }
    List<String> labels =
        fields.stream().map(FormField::label).filter(label -> !label.isBlank()).distinct().toList();
    return NameSuggestions.closest(start, labels)
        .or(() -> NameSuggestions.closest(start, fields.stream().map(FormField::code).toList()))
        .map(near -> "Did you mean " + UserText.quote(near) + "?")
        .orElseGet(
            () ->
                labels.stream()
                    .limit(MAX_LISTED_LABELS)
                    .map(UserText::quote)
                    .collect(
                        Collectors.joining(
                            ", ",
                            "The labels are ",
                            labels.size() > MAX_LISTED_LABELS ? " and more." : ".")));
  }
}
