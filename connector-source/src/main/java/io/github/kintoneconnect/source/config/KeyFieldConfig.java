package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.record.KintoneRecord;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.source.sync.SourceSync;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The business field by which an app's messages are keyed.
 *
 * @param setting the one that names the field
 * @param remembered whether keys are kept in the offset, which deletions need
 * @param takeoverIsUpdate whether a key that passes to another record gets no tombstone in between
 */
public record KeyFieldConfig(
    String field, String setting, boolean remembered, boolean takeoverIsUpdate, SourceSync sync) {
  /** The key's field. Throws {@link SettingException} if the form does not suit these settings. */
  public FormField in(long app, Form form) {
    sync.checkForm(app, form);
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
    return Stream.concat(Stream.of(field), sync.field().stream());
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
    return sync.hiddenIn(app, record);
  }

  /** Its part of {@link RecordSelection#fingerprint}. */
  String fingerprint() {
    return "\n" + field + "\n" + remembered + "\n" + sync.field().orElse("");
  }
}
