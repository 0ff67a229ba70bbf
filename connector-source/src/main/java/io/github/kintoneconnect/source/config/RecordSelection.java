package io.github.kintoneconnect.source.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.source.filter.RecordFilter;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * The records and fields to read of one app, and the settings that say so.
 *
 * @param fields codes, or none for all
 * @param keyField present if messages are keyed by a business field
 * @param tableTopics present if tables have topics of their own
 */
public record RecordSelection(
    Optional<RecordFilter> filter,
    String filterSetting,
    Set<String> fields,
    String fieldsSetting,
    Optional<KeyFieldConfig> keyField,
    Optional<TableTopicsConfig> tableTopics) {
  private static final int FINGERPRINT_BYTES = 8;

  /**
   * Changes with the meaning, not with spaces or the order of fields. Offsets hold it, so the rule
   * can never change.
   */
  String fingerprint() {
    String text =
        filter.map(it -> it.condition().render()).orElse("")
            + "\n"
            + String.join(",", new TreeSet<>(fields))
            + keyField.map(KeyFieldConfig::fingerprint).orElse("")
            + (tableTopics.isPresent() ? "\ntable topics" : "");
    try {
      return HexFormat.of()
          .formatHex(
              MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)),
              0,
              FINGERPRINT_BYTES);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256.", e);
    }
  }

  /** Whether a business key that passes to another record gets no tombstone in between. */
  public boolean takeoverIsUpdate() {
    return keyField.filter(KeyFieldConfig::takeoverIsUpdate).isPresent();
  }

  /** The fields of a form that go into messages. */
  public List<FormField> of(Form form) {
    return form.fields().stream()
        .filter(field -> field.holdsValue() && (fields.isEmpty() || fields.contains(field.code())))
        .toList();
  }

  /** The fields that go into a record's own message. */
  public List<FormField> ofRecord(Form form) {
    return of(form).stream().filter(field -> !hasOwnTopic(field)).toList();
  }

  /** The tables whose rows go to topics of their own. */
  public List<FormField> tablesWithTopics(Form form) {
    return of(form).stream().filter(this::hasOwnTopic).toList();
  }

  private boolean hasOwnTopic(FormField field) {
    return tableTopics.isPresent() && field.type() == FormFieldType.SUBTABLE;
  }

  /** Throws {@link SettingException} if the form cannot answer the filter. */
  public void checkFilter(long app, Form form) {
    try {
      filter.ifPresent(it -> it.checkAgainst(form));
    } catch (IllegalArgumentException e) {
      throw new SettingException(
          filterSetting, "This does not fit app " + app + ". " + e.getMessage());
    }
  }

  /** One mistake for each listed field that a form cannot give. */
  public List<SettingException> unreadableFields(long app, Form form) {
    return fields.stream()
        .filter(
            code ->
                !code.equals(Form.ID)
                    && !code.equals(Form.REVISION)
                    && form.field(code).filter(FormField::holdsValue).isEmpty())
        .map(
            code ->
                new SettingException(
                    fieldsSetting,
                    "App "
                        + app
                        + " cannot give the field "
                        + UserText.quote(code)
                        + ". "
                        + advice(code, form)))
        .toList();
  }

  private static String advice(String code, Form form) {
    if (form.field(code).isPresent()) {
      return "It holds no value or is switched off, so leave it out.";
    }
    return form.fields().stream()
        .filter(table -> table.columns().stream().anyMatch(column -> column.code().equals(code)))
        .findFirst()
        .map(table -> "It is a column: name its table, " + UserText.quote(table.code()) + ".")
        .orElseGet(
            () ->
                NameSuggestions.forField(
                    code, form.fields().stream().filter(FormField::holdsValue).toList()));
  }
}
