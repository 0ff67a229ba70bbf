package io.github.kintoneconnect.sink.lookup;

import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.KeyValues;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The lookup whose copies a route refreshes, with the forms of both apps.
 *
 * @param form the app that is written, whose key is the lookup field
 * @param keyField the field of the looked-up app whose value the lookup holds
 * @param table the table of which the lookup is a column, if it is one
 * @param copies by the code of each copy, the field of the looked-up app that fills it
 */
public record RefreshedLookup(
    WritableForm form,
    long lookedUpApp,
    Form lookedUpForm,
    FormField keyField,
    @Nullable String table,
    Map<String, FormField> copies) {
  private static final Pattern RECORD_NUMBER = Pattern.compile("(?:.*-)?0*([0-9]{1,18})");

  /**
   * Reads the looked-up app's form.
   *
   * @throws SettingException if the API cannot refresh this lookup
   */
  public static RefreshedLookup of(WritableForm form, LongFunction<Form> forms) {
    Lookup lookup = Objects.requireNonNull(form.field(form.key()).lookup());
    Long app = lookup.app();
    if (app == null) {
      throw new UnreadableLookupException(form.key()).blame(form.route());
    }
    Form lookedUp = reading(form, () -> forms.apply(app));
    FormField keyField =
        lookedUp
            .field(lookup.keyField())
            .filter(key -> key.constraints().unique() || key.type() == FormFieldType.RECORD_NUMBER)
            .orElseThrow(
                () ->
                    mistake(
                        form,
                        "looks up the field "
                            + UserText.quote(lookup.keyField())
                            + " of app "
                            + app
                            + ", and the API can refresh it only if that field is unique (GAIA_LO03). Turn on \"Prohibit duplicate values\" there."));
    Map<String, FormField> copies = new TreeMap<>();
    lookup
        .copies()
        .forEach((copy, from) -> lookedUp.field(from).ifPresent(field -> copies.put(copy, field)));
    if (copies.isEmpty()) {
      throw mistake(
          form,
          "copies no field, so there is nothing to refresh. Add field mappings to it, or name another lookup.");
    }
    String table =
        form.form().fields().stream()
            .filter(field -> field.columns().contains(form.field(form.key())))
            .map(FormField::code)
            .findFirst()
            .orElse(null);
    return new RefreshedLookup(form, app, lookedUp, keyField, table, copies);
  }

  /** Makes a call to the looked-up app, where a refusal must not be blamed on the other app. */
  public static <T> T reading(WritableForm form, Supplier<T> call) {
    try {
      return call.get();
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.PERMISSION
          || e.reason() == FailureReason.CREDENTIALS
          || e.reason() == FailureReason.NO_SUCH_APP) {
        throw new UnreadableLookupException(form.key()).blame(form.route());
      }
      throw e;
    }
  }

  /** The lookup field's code. */
  String code() {
    return form.key();
  }

  boolean byRecordNumber() {
    return keyField.type() == FormFieldType.RECORD_NUMBER;
  }

  /** The one spelling of a key, as an event or either app gives it. */
  String spelling(String key) {
    return byRecordNumber() ? recordId(key).orElse(key) : KeyValues.spelling(keyField, key);
  }

  /** A record number without its app code. */
  static Optional<String> recordId(String recordNumber) {
    Matcher number = RECORD_NUMBER.matcher(recordNumber);
    return number.matches() ? Optional.of(number.group(1)) : Optional.empty();
  }

  private static SettingException mistake(WritableForm form, String problem) {
    return new SettingException(
        form.route().keySetting(), "The lookup " + UserText.quote(form.key()) + " " + problem);
  }
}
