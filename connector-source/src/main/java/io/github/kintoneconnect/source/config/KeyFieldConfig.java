package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.sync.SyncNote;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The business field by which an app's messages are keyed.
 *
 * @param setting the one that names the field
 * @param remembered whether keys are kept in the offset, which deletions need
 * @param syncField present in a two-way sync
 */
public record KeyFieldConfig(
    String field, String setting, boolean remembered, Optional<String> syncField) {
  /** The key's field. Throws {@link SettingException} if the form does not suit these settings. */
  public FormField in(long app, Form form) {
    syncField.ifPresent(code -> SyncNote.checkField(app, form, code));
    FormField found =
        form.field(field)
            .orElseThrow(
                () ->
                    new SettingException(
                        setting,
                        "App "
                            + app
                            + " has no field "
                            + UserText.quote(field)
                            + " outside tables. "
                            + NameSuggestions.forField(field, form.fields())));
    if (!KeyValues.identifies(found)) {
      throw new SettingException(
          setting,
          UserText.quote(field)
              + " cannot identify a record of app "
              + app
              + ". A key is a single-line text or number field with \"Prohibit duplicate values\" on.");
    }
    return found;
  }

  /** The fields that must be read, whatever the field list says. */
  public Stream<String> codes() {
    return Stream.concat(Stream.of(field), syncField.stream());
  }

  /** The failure for a record that lacks one of those fields, unless it has them all. */
  public Optional<SettingException> hiddenIn(long app, KintoneRecord record) {
    if (!record.values().containsKey(field)) {
      return Optional.of(
          new SettingException(
              setting,
              "Record "
                  + record.id()
                  + " of app "
                  + app
                  + " does not show its key "
                  + UserText.quote(field)
                  + ". Let the credentials view it."));
    }
    return syncField
        .filter(code -> !record.values().containsKey(code))
        .map(code -> SyncNote.hidden(app, code));
  }

  /** Its part of {@link RecordSelection#fingerprint}. */
  String fingerprint() {
    return "\n" + field + "\n" + remembered + "\n" + syncField.orElse("");
  }
}
