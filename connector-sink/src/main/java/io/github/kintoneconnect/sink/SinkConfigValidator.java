package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.FieldWritability;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfigErrors;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.EventConverter;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.convert.WritableForm;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.common.config.ConfigDef;

/** Checks a config against its apps' forms. It only reads. */
final class SinkConfigValidator {
  private final ConfigErrors validation;
  private final SinkConfig config;

  /** Whether some form could not be read, so that a name may be in it. */
  private boolean formMissing;

  private SinkConfigValidator(ConfigErrors validation, SinkConfig config) {
    this.validation = validation;
    this.config = config;
  }

  static Config of(Map<String, String> settings) {
    ConfigDef definition = SinkSettings.definition();
    ConfigErrors validation = new ConfigErrors(definition, settings);
    boolean parses = validation.isClean();
    for (String name : settings.keySet()) {
      if (name.startsWith("kintone.")
          && !name.startsWith(SinkSettings.TOPIC_PREFIX)
          && !definition.names().contains(name)) {
        validation.report(
            new SettingException(
                name,
                "This is not a setting of the sink."
                    + NameSuggestions.closest(name, definition.names())
                        .map(near -> " Did you mean " + near + "?")
                        .orElse("")));
      }
    }
    if (parses) {
      validation
          .attempt(() -> new SinkConfig(settings))
          .ifPresent(config -> new SinkConfigValidator(validation, config).checkApps());
    }
    return validation.result();
  }

  private void checkApps() {
    List<FormField> fields = new ArrayList<>();
    try (KintoneClient client = config.common().openValidationClient(Clock.systemUTC())) {
      for (TopicRoute route : config.routes().all()) {
        try {
          fields.addAll(check(route, client.app(route.app().access(), call -> {})));
        } catch (KintoneException e) {
          SettingException mistake = config.common().blame(route.app(), e);
          validation.report(mistake);
          formMissing = true;
          if (mistake.setting().equals(CommonSettings.BASE_URL)
              || e.reason() == FailureReason.PROXY_DOWN) {
            // Every other app would take as long to say the same.
            break;
          }
        }
      }
    }
    if (!formMissing) {
      config.common().renames().pairs().values().forEach(target -> checkRename(target, fields));
    }
  }

  private List<FormField> check(TopicRoute route, KintoneApp app) {
    Form form = app.form();
    validation.recommend(
        route.keySetting(),
        Stream.concat(
                WritableForm.possibleKeys(form).stream(),
                config.mode() == WriteMode.UPDATE ? Stream.of(Form.ID) : Stream.empty())
            .toList());
    validation.attempt(
        () -> new EventConverter(new WritableForm(route, form, NumberPrecision.DEFAULT), config));
    for (FormField field : form.fields()) {
      Lookup lookup = field.lookup();
      // An optional lookup may well be one that no event fills.
      if (lookup != null
          && !lookup.accessible()
          && field.constraints().required()
          && config.mode() != WriteMode.UPDATE) {
        validation.report(new UnreadableLookupException(field.code()).blame(route));
      }
    }
    if (config.deletes() || config.sync().isPresent()) {
      try {
        app.records(Query.where(null).idsOnly().limitedTo(1));
      } catch (KintoneException e) {
        if (e.reason() != FailureReason.PERMISSION) {
          throw e;
        }
        validation.report(
            new SettingException(
                route.app().credentialsSetting(),
                (config.deletes() ? "Kintone deletes by id, so delete.enabled" : SyncNote.SETTING)
                    + " needs permission to view the records of app "
                    + app.id()
                    + "."));
      }
    }
    return form.fieldsAndColumns();
  }

  private void checkRename(String target, List<FormField> fields) {
    List<FormField> named =
        fields.stream()
            .filter(
                field -> NameSuggestions.fold(field.code()).equals(NameSuggestions.fold(target)))
            .toList();
    if (named.isEmpty() && !target.equals(Form.ID) && !target.startsWith("__")) {
      validation.report(
          new SettingException(
              CommonSettings.FIELD_RENAMES,
              UserText.quote(target)
                  + " is not a field. "
                  + NameSuggestions.forField(target, fields)));
    } else if (!named.isEmpty()
        && named.stream().noneMatch(field -> field.access() == FieldWritability.WRITABLE)) {
      validation.report(
          new SettingException(
              CommonSettings.FIELD_RENAMES,
              UserText.quote(target)
                  + " is read-only, so its values would be dropped. Rename to a field that can be edited."));
    }
  }
}
