package io.github.kintoneconnect.sink.convert;

import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.FormFieldType;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.config.KeyParts;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the field that {@code kintone.update.key} names, and checks that it can serve. */
public final class UpdateKeyField {
  private UpdateKeyField() {}

  /** The codes of the fields that the setting can name in a mode. */
  public static List<String> choices(WriteMode mode, Form form) {
    return mode == WriteMode.REFRESH_LOOKUPS
        ? form.fieldsAndColumns().stream()
            .filter(field -> field.lookup() != null)
            .map(FormField::code)
            .toList()
        : WritableForm.possibleKeys(form);
  }

  /**
   * A field's code, {@code $id}, or empty in insert mode.
   *
   * @throws SettingException if the setting names no field that can serve
   */
  static String code(TopicRoute route, Form form, LabelHistory history) {
    String name = route.updateKey();
    boolean refreshes = route.writeMode() == WriteMode.REFRESH_LOOKUPS;
    if (name.isEmpty() || (name.equals(Form.ID) && !refreshes)) {
      return name;
    }
    List<String> choices = choices(route.writeMode(), form);
    List<FormField> scope = refreshes ? form.fieldsAndColumns() : form.fields();
    boolean byLabel = route.fieldNames() == FieldNameMatching.LABEL;
    String code = name;
    if (byLabel && !choices.contains(name)) {
      code = codeOfLabel(route.keySetting(), name, scope, history.indexesOf(scope, form));
    }
    if (!choices.contains(code)) {
      throw new SettingException(
          route.keySetting(), problem(route, form, scope, code) + listed(choices, refreshes));
    }
    KeyParts parts = route.keyParts();
    String key = code;
    if (parts != null
        && parts.names().size() > 1
        && scope.stream()
            .anyMatch(field -> field.code().equals(key) && field.type() == FormFieldType.NUMBER)) {
      throw new SettingException(
          route.setting(SinkSettings.UPDATE_KEY_FROM),
          UserText.quote(key)
              + " is a number field, and a key of several parts is text. Use a text field as key.");
    }
    return key;
  }

  /** The code of the field whose label a setting gives, or else the name as it is. */
  static String codeOfLabel(
      String setting, String name, List<FormField> scope, List<FieldNameIndex> earlier) {
    List<FormField> fitting = new FieldNameIndex(scope, true).fitting(name);
    if (fitting.isEmpty()) {
      return name;
    }
    List<String> codes =
        Stream.concat(
                LabelHistory.meaning(earlier, version -> version.fitting(name)).stream()
                    .filter(old -> scope.stream().anyMatch(now -> now.code().equals(old.code()))),
                fitting.stream())
            .map(FormField::code)
            .distinct()
            .toList();
    if (codes.size() > 1) {
      throw new SettingException(
          setting,
          UserText.quote(name)
              + " is or was the label of "
              + quoted(codes)
              + ". Give the code of the one that is meant.");
    }
    return codes.get(0);
  }

  private static String problem(TopicRoute route, Form form, List<FormField> scope, String code) {
    long app = route.app().id();
    if (form.fieldsAndColumns().stream().noneMatch(field -> field.code().equals(code))) {
      return "App "
          + app
          + " has no field "
          + UserText.quote(code)
          + ". "
          + (route.fieldNames() == FieldNameMatching.LABEL
              ? new FieldNameMatcher(scope, new FieldRenames(Map.of()), true, List.of())
                  .suggest(code)
              : NameSuggestions.forField(code, scope));
    } else if (route.writeMode() == WriteMode.REFRESH_LOOKUPS) {
      return UserText.quote(code)
          + " is not a lookup field, and write.mode=refresh_lookups needs one.";
    }
    return UserText.quote(code)
        + " cannot identify a record of app "
        + app
        + ". A key is a single-line text or number field outside tables, with \"Prohibit duplicate values\" on.";
  }

  private static String listed(List<String> choices, boolean lookups) {
    if (choices.isEmpty()) {
      return lookups ? " The app has no lookup." : " No field of the app can be a key yet.";
    }
    return (lookups ? " The app's lookups are " : " The app's possible keys are ")
        + quoted(choices)
        + ".";
  }

  private static String quoted(List<String> codes) {
    return codes.stream().map(UserText::quote).collect(Collectors.joining(", "));
  }
}
