package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.config.TableTarget;
import io.github.kintoneconnect.sink.config.TopicRoute;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An app's form as one route writes to it. */
public final class WritableForm {
  private final TopicRoute route;
  private final LabelHistory history;
  private final long app;
  private final Form form;
  private final NumberPrecision precision;
  private final String key;
  private final boolean trimsKey;
  private final Map<String, FormField> byCode = new HashMap<>();
  private final Map<String, FieldValue> defaults = new HashMap<>();
  private final List<FormField> required;
  private final List<FormField> otherUniques;
  private final List<FormField> tablesWithFiles;
  private final @Nullable TargetTable table;

  /**
   * Reads a form for a route.
   *
   * @throws SettingException if the route's update key cannot identify a record
   */
  public WritableForm(TopicRoute route, Form form, NumberPrecision precision) {
    this(route, form, precision, LabelHistory.NONE);
  }

  private WritableForm(
      TopicRoute route, Form form, NumberPrecision precision, LabelHistory history) {
    this(
        route,
        route.app().id(),
        form,
        precision,
        history,
        UpdateKeyField.code(route, form, history));
  }

  /** Any app's form with a key that needs no check, such as the app that a lookup looks up. */
  WritableForm(
      TopicRoute route,
      long app,
      Form form,
      NumberPrecision precision,
      LabelHistory history,
      String key) {
    this.route = route;
    this.history = history;
    this.app = app;
    this.form = form;
    this.precision = precision;
    this.key = key;
    this.trimsKey = route.trimsKey();
    TableTarget rows = route.table();
    this.table = rows == null ? null : new TargetTable(route, rows, form, history);
    for (FormField field : form.fieldsAndColumns()) {
      byCode.put(field.code(), field);
      staticDefault(field).ifPresent(value -> defaults.put(field.code(), value));
    }
    this.required = form.fields().stream().filter(WritableForm::isRequired).toList();
    this.otherUniques =
        form.fields().stream()
            .filter(field -> field.constraints().unique() && !field.code().equals(key))
            .toList();
    this.tablesWithFiles =
        form.fields().stream()
            .filter(
                field ->
                    field.columns().stream()
                        .anyMatch(column -> column.type() == FormFieldType.FILE))
            .toList();
  }

  /** The next version of this form. It remembers which fields the labels have meant. */
  public WritableForm changedTo(Form next, NumberPrecision nextPrecision) {
    return new WritableForm(
        route, next, nextPrecision, matchesLabels() ? history.followedBy(form) : history);
  }

  /** The table of which each event is one row, or null if each is a whole record. */
  public @Nullable TargetTable table() {
    return table;
  }

  /**
   * What the names in an event can mean: the form's fields, or a row's columns and its record's
   * key.
   */
  List<FormField> eventFields() {
    return table == null
        ? form.fields()
        : Stream.concat(form.field(key).stream(), table.columns().stream()).toList();
  }

  public TopicRoute route() {
    return route;
  }

  /** Matches the names in events to some of this form's fields, as {@code field.names} says. */
  FieldNameMatcher names(List<FormField> fields, FieldRenames renames) {
    return new FieldNameMatcher(fields, renames, matchesLabels(), history.indexesOf(fields, form));
  }

  private boolean matchesLabels() {
    return route.fieldNames() == FieldNameMatching.LABEL;
  }

  /** The codes that Kintone takes as an update key. */
  public static List<String> possibleKeys(Form form) {
    return form.fields().stream()
        .filter(field -> KeyValues.identifies(field) && field.access() == FieldWritability.WRITABLE)
        .map(FormField::code)
        .toList();
  }

  /** Kintone refuses an empty value under a minimum length too, and checks no radio button. */
  static boolean isRequired(FormField field) {
    Integer minLength = field.constraints().minLength();
    return (field.constraints().required() || (minLength != null && minLength > 0))
        && field.access() == FieldWritability.WRITABLE
        && field.type() != FormFieldType.RADIO_BUTTON;
  }

  public long app() {
    return app;
  }

  public Form form() {
    return form;
  }

  public NumberPrecision precision() {
    return precision;
  }

  /** The update key: a field code, {@code $id}, or empty in insert mode. */
  public String key() {
    return key;
  }

  /** Whether white space around the key's value is stripped. */
  boolean trimsKey() {
    return trimsKey;
  }

  public boolean byId() {
    return key.equals(Form.ID);
  }

  /** A field or column that is known to exist. */
  public FormField field(String code) {
    return Objects.requireNonNull(byCode.get(code), code);
  }

  /** The fields outside tables that a record must have. */
  public List<FormField> required() {
    return required;
  }

  /** The fields other than the key that prohibit duplicates. */
  public List<FormField> otherUniques() {
    return otherUniques;
  }

  public List<FormField> tablesWithFiles() {
    return tablesWithFiles;
  }

  /** What a new record or row gets in an omitted field, or null if only the server knows. */
  public @Nullable FieldValue defaultOf(String code) {
    return defaults.get(code);
  }

  private static Optional<FieldValue> staticDefault(FormField field) {
    List<String> values = field.defaultValue().values();
    if (field.access() != FieldWritability.WRITABLE || field.defaultValue().computed()) {
      return Optional.empty();
    } else if (values.isEmpty()) {
      return Optional.of(FieldValue.empty(field.type()));
    }
    return switch (field.type().shape()) {
      case CHOICES -> Optional.of(new FieldValue.Choices(values));
      case ENTITIES ->
          Optional.of(
              new FieldValue.Entities(
                  values.stream().map(code -> new DirectoryEntity(code, "")).toList()));
      // A default datetime names no zone.
      case SCALAR ->
          field.type() == FormFieldType.DATETIME
              ? Optional.empty()
              : Optional.of(FieldValue.scalar(field.type(), values.get(0)));
      case PERSON, FILES, TABLE, NONE -> Optional.empty();
    };
  }
}
