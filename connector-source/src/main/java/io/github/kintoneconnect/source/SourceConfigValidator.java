package io.github.kintoneconnect.source;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.record.RecordPage;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfigErrors;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.validation.AppCheck;
import io.github.kintoneconnect.common.validation.AppFindings;
import io.github.kintoneconnect.common.validation.ConfigValidation;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ConnectorRole;
import io.github.kintoneconnect.common.validation.UnknownSettings;
import io.github.kintoneconnect.common.validation.ValidationReport;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.DiscoveryConfig;
import io.github.kintoneconnect.source.config.DiscoverySettings;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.config.SourceSettings;
import io.github.kintoneconnect.source.discovery.DiscoveryValidator;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.read.FormMapping;
import io.github.kintoneconnect.source.signal.SignalTopicCheck;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks a config, then tries it on every app: its form, and one record under its filter. */
public final class SourceConfigValidator {
  /** What the connector and the worker add to a task's copy of the config. */
  private static final Set<String> TASK_SETTINGS =
      Set.of(
          "task.class",
          KintoneSourceTask.TASK_ID,
          KintoneSourceTask.TASK_COUNT,
          DiscoverySettings.DISCOVERED_APPS);

  private final Map<String, String> settings;
  private final UnknownSettings unknown;
  private final ConfigErrors errors;
  private final ConfigValidation validation;

  private SourceConfigValidator(Map<String, String> settings) {
    this.settings = settings;
    this.unknown = unknownSettings(settings);
    this.errors = new ConfigErrors(SourceSettings.definition(), settings);
    this.validation = new ConfigValidation(errors, unknown.warnings());
  }

  /** Calls Kintone, and only reads. */
  public static ValidationReport validate(Map<String, String> settings) {
    SourceConfigValidator validator = new SourceConfigValidator(settings);
    if (validator.errors.isClean()) {
      validator.errors.attempt(() -> new SourceConfig(settings)).ifPresent(validator::check);
    }
    return validator.validation.report();
  }

  /** Logs the warnings about a task's settings that need no call to Kintone. */
  static void logWarnings(Map<String, String> taskSettings) {
    Map<String, String> settings = new HashMap<>(taskSettings);
    settings.keySet().removeAll(TASK_SETTINGS);
    unknownSettings(settings).warnings().forEach(ConfigWarning::log);
  }

  private static UnknownSettings unknownSettings(Map<String, String> settings) {
    return new UnknownSettings(
        ConnectorRole.SOURCE, SourceSettings.definition(), SourceSettings.perAppNames(), settings);
  }

  private void check(SourceConfig config) {
    for (SettingException stray : config.straySettings()) {
      errors.report(unknown.isOurs(stray.setting()) ? stray : unknown.refusal(stray.setting()));
    }
    config
        .discovery()
        .ifPresentOrElse(
            discovery -> checkEveryApp(config, discovery), () -> checkApps(config, true));
    if (errors.isClean()) {
      config.signals().warnings().forEach(validation::warn);
      SignalTopicCheck.warnings(config.signals()).forEach(validation::warn);
    }
  }

  /** Apps that appear later are read with these settings too, so none may be wrong in itself. */
  private void checkEveryApp(SourceConfig config, DiscoveryConfig discovery) {
    discovery.warnings().forEach(validation::warn);
    errors.attempt(() -> config.app(DiscoveryConfig.ANY_APP));
    discovery.appsWithOwnSettings().forEach(id -> errors.attempt(() -> config.app(id)));
    if (errors.isClean()) {
      errors
          .attempt(() -> DiscoveryValidator.validate(discovery, config.common()))
          .ifPresent(
              listing -> {
                listing.warnings().forEach(validation::warn);
                checkApps(
                    new SourceConfig(DiscoverySettings.withApps(settings, listing.appsToTry())),
                    listing.triesEveryApp() && !listing.appsToTry().isEmpty());
              });
    }
  }

  private void checkApps(SourceConfig config, boolean areAllApps) {
    List<AppCheck> checks =
        config.appIds().stream()
            .flatMap(id -> errors.attempt(() -> config.app(id)).stream())
            .map(
                app -> new AppCheck(app.app(), (client, findings) -> tryApp(app, client, findings)))
            .toList();
    List<Form> forms =
        validation.checkApps(config.common(), checks).stream()
            .flatMap(findings -> findings.form().stream())
            .toList();
    errors.recommend(
        SourceSettings.FIELDS,
        forms.stream()
            .flatMap(form -> form.fields().stream())
            .filter(FormField::holdsValue)
            .map(FormField::code)
            .distinct()
            .toList());
    if (areAllApps && forms.size() == config.appIds().size()) {
      checkRenames(
          config.common().renames(),
          forms.stream().flatMap(form -> form.fieldsAndColumns().stream()).toList());
    }
  }

  private static void tryApp(AppConfig config, KintoneClient client, AppFindings findings) {
    KintoneApp app = client.app(config.app().access(), call -> {});
    Form form = findings.readForm(app);
    config.selection().unreadableFields(config.id(), form).forEach(findings::report);
    FormMapping mapping = new FormMapping(config, form, NumberPrecision.DEFAULT);
    RecordPage page = firstRecord(config, app, mapping);
    if (page.records().stream().anyMatch(record -> mapping.updated(record).isEmpty())) {
      findings.report(mapping.updatedTimeHidden());
    }
    config
        .selection()
        .keyField()
        .ifPresent(
            keyField ->
                page.records()
                    .forEach(
                        record ->
                            keyField.hiddenIn(config.id(), record).ifPresent(findings::report)));
    page.warning().ifPresent(warning -> findings.report(searchCutShort(config, warning)));
    // A domain has apps without comments, and the task passes over them with a warning.
    if (!config.discovered() && !page.records().isEmpty()) {
      config
          .comments()
          .filter(
              unused -> CommentsPreview.newestComments(app, page.records().get(0).id()).isEmpty())
          .ifPresent(comments -> findings.report(comments.turnedOffIn(config.id())));
    }
  }

  private static RecordPage firstRecord(AppConfig config, KintoneApp app, FormMapping mapping) {
    try {
      return app.records(
          mapping.query(new ReadRequest.ChangesPage(Instant.EPOCH, 0, 0)).limitedTo(1));
    } catch (KintoneException e) {
      if (e.reason() == FailureReason.QUERY && config.selection().filter().isPresent()) {
        throw new SettingException(
            config.selection().filterSetting(), String.valueOf(e.getMessage()));
      }
      throw e;
    }
  }

  private static SettingException searchCutShort(AppConfig config, String warning) {
    return new SettingException(
        config.selection().filterSetting(),
        "Kintone cuts this search of app "
            + config.id()
            + " short ("
            + UserText.quote(warning)
            + "), so records would be missed. Narrow the filter: \"like\" stops at 100,000 hits.");
  }

  private void checkRenames(FieldRenames renames, List<FormField> fields) {
    for (String code : renames.pairs().keySet()) {
      if (fields.stream().noneMatch(field -> field.code().equals(code))) {
        errors.report(
            new SettingException(
                CommonSettings.FIELD_RENAMES,
                "No app has the field "
                    + UserText.quote(code)
                    + ". "
                    + NameSuggestions.forField(code, fields)));
      }
    }
  }
}
