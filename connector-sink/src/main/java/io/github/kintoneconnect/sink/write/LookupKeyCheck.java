package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.client.error.FailureKind;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.text.UserText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;

/** Finds lookups that the API cannot fill, because the field that they look up is not unique. */
public final class LookupKeyCheck {
  private LookupKeyCheck() {}

  /**
   * One warning for each such lookup. It reads the form of each looked-up app once, and says
   * nothing of an app whose form the credentials cannot read.
   */
  public static List<String> warnings(Form form, LongFunction<Form> lookedUpForm) {
    Map<Long, Optional<Form>> forms = new HashMap<>();
    List<String> warnings = new ArrayList<>();
    for (FormField field : form.fieldsAndColumns()) {
      Lookup lookup = field.lookup();
      Long app = lookup == null ? null : lookup.app();
      if (lookup != null
          && app != null
          && forms
              .computeIfAbsent(app, id -> read(lookedUpForm, id))
              .flatMap(other -> other.field(lookup.keyField()))
              .filter(LookupKeyCheck::allowsDuplicates)
              .isPresent()) {
        warnings.add(
            "The lookup "
                + UserText.quote(field.code())
                + " looks up the field "
                + UserText.quote(lookup.keyField())
                + " of app "
                + app
                + ", which allows duplicate values, so Kintone refuses every event that fills it (GAIA_LO03). Turn on \"Prohibit duplicate values\" for that field, or leave the lookup out of the events.");
      }
    }
    return warnings;
  }

  private static boolean allowsDuplicates(FormField key) {
    return !key.constraints().unique() && key.type() != FormFieldType.RECORD_NUMBER;
  }

  private static Optional<Form> read(LongFunction<Form> forms, long app) {
    try {
      return Optional.of(forms.apply(app));
    } catch (KintoneException e) {
      if (e.kind() != FailureKind.SETUP && e.reason() != FailureReason.MAINTENANCE) {
        throw e;
      }
      return Optional.empty();
    }
  }
}
