package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.client.AppAccess;
import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.error.FailureReason;
import io.github.kintoneconnect.client.error.KintoneException;
import io.github.kintoneconnect.client.form.Form;
import io.github.kintoneconnect.client.form.FormField;
import io.github.kintoneconnect.client.form.Lookup;
import io.github.kintoneconnect.client.form.NumberPrecision;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfigErrors;
import io.github.kintoneconnect.common.config.EnumSetting;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.sync.SyncNote;
import io.github.kintoneconnect.common.validation.AppCheck;
import io.github.kintoneconnect.common.validation.AppFindings;
import io.github.kintoneconnect.common.validation.ConfigValidation;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ConnectorRole;
import io.github.kintoneconnect.common.validation.UnknownSettings;
import io.github.kintoneconnect.common.validation.ValidationReport;
import io.github.kintoneconnect.sink.comment.CommentValidator;
import io.github.kintoneconnect.sink.config.FieldNameMatching;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.config.SinkSettings;
import io.github.kintoneconnect.sink.config.TableTarget;
import io.github.kintoneconnect.sink.config.TopicRoute;
import io.github.kintoneconnect.sink.config.WriteMode;
import io.github.kintoneconnect.sink.convert.EventMember;
import io.github.kintoneconnect.sink.convert.TargetTable;
import io.github.kintoneconnect.sink.convert.UnreadableLookupException;
import io.github.kintoneconnect.sink.convert.UpdateKeyField;
import io.github.kintoneconnect.sink.convert.WritableForm;
import io.github.kintoneconnect.sink.lookup.RefreshedLookup;
import io.github.kintoneconnect.sink.status.StatusValidator;
import io.github.kintoneconnect.sink.sync.TwoWaySyncCondition;
import io.github.kintoneconnect.sink.write.LookupKeyCheck;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks a config, then tries each of its routes on its app's form. */
public final class SinkConfigValidator {
  /** What the connector and the worker add to a task's copy of the config. */
  private static final Set<String> TASK_SETTINGS =
      Stream.concat(Stream.of("task.class"), SinkConfig.forTask(Map.of(), 0, 1).keySet().stream())
          .collect(Collectors.toUnmodifiableSet());

  private final ConfigErrors errors;
  private final SinkConfig config;

  /** The names by which events hold the keys of looked-up apps. Apps are checked in parallel. */
  private final Set<String> lookedUpKeys = ConcurrentHashMap.newKeySet();

  private SinkConfigValidator(ConfigErrors errors, SinkConfig config) {
    this.errors = errors;
    this.config = config;
  }

  /** Calls Kintone, and only reads. */
  public static ValidationReport validate(Map<String, String> settings) {
    ConfigErrors errors = new ConfigErrors(SinkSettings.definition(), settings);
    ConfigValidation validation = new ConfigValidation(errors, warnings(settings));
    boolean parses = errors.isClean();
    UnknownSettings unknown = unknownSettings(settings);
    for (String name : settings.keySet()) {
      if (name.startsWith("kintone.") && !unknown.isOurs(name)) {
        errors.report(unknown.refusal(name));
      }
    }
    if (parses) {
      errors
          .attempt(() -> new SinkConfig(settings))
          .ifPresent(config -> new SinkConfigValidator(errors, config).checkApps(validation));
    }
    return validation.report();
  }

  /** Logs the warnings about a task's settings that need no call to Kintone. */
  static void logWarnings(Map<String, String> taskSettings) {
    Map<String, String> settings = new HashMap<>(taskSettings);
    settings.keySet().removeAll(TASK_SETTINGS);
    warnings(settings).forEach(ConfigWarning::log);
  }

  private static List<ConfigWarning> warnings(Map<String, String> settings) {
    return Stream.concat(
            unknownSettings(settings).warnings().stream(),
            new TopicRouteWarnings(settings).find().stream())
        .toList();
  }

  private static UnknownSettings unknownSettings(Map<String, String> settings) {
    return new UnknownSettings(
        ConnectorRole.SINK, SinkSettings.definition(), SinkSettings.perTopicNames(), settings);
  }

  private void checkApps(ConfigValidation validation) {
    List<TopicRoute> routes = config.routes().all();
    List<AppCheck> checks =
        routes.stream()
            .map(
                route ->
                    new AppCheck(route.app(), (client, found) -> tryRoute(route, client, found)))
            .toList();
    List<Optional<Form>> forms =
        validation.checkApps(config.common(), checks).stream().map(AppFindings::form).toList();
    for (int i = 0; i < routes.size(); i++) {
      TopicRoute route = routes.get(i);
      forms.get(i).ifPresent(form -> recommend(route, form));
    }
    // A rename may be meant for a form that could not be read.
    if (forms.stream().allMatch(Optional::isPresent)) {
      RenameTargetCheck renames = new RenameTargetCheck();
      for (int i = 0; i < routes.size(); i++) {
        renames.addForm(routes.get(i), forms.get(i).orElseThrow());
      }
      config.common().renames().pairs().values().stream()
          .filter(target -> !lookedUpKeys.contains(target))
          .filter(
              target ->
                  routes.stream().noneMatch(route -> EventMember.namesOf(route).contains(target)))
          .flatMap(target -> renames.problem(target).stream())
          .forEach(
              problem ->
                  errors.report(new SettingException(CommonSettings.FIELD_RENAMES, problem)));
    }
  }

  private void recommend(TopicRoute route, Form form) {
    errors.recommend(route.keySetting(), possibleKeys(route, form));
    TableTarget table = route.table();
    if (table != null) {
      errors.recommend(route.setting(SinkSettings.TABLE), TargetTable.tablesOf(form));
      errors.recommend(
          route.setting(SinkSettings.TABLE_KEY),
          Stream.concat(
                  form
                      .field(table.name())
                      .map(TargetTable::possibleRowKeys)
                      .orElse(List.of())
                      .stream(),
                  Stream.of(TableTarget.POSITION))
              .toList());
    }
  }

  private static List<String> possibleKeys(TopicRoute route, Form form) {
    return Stream.concat(
            UpdateKeyField.choices(route.writeMode(), form).stream(),
            route.writeMode() == WriteMode.UPDATE ? Stream.of(Form.ID) : Stream.empty())
        .toList();
  }

  private void tryRoute(TopicRoute route, KintoneClient client, AppFindings findings) {
    KintoneApp app = client.app(route.app().access(), call -> {});
    Form form = findings.readForm(app);
    try {
      WritableForm writable = new WritableForm(route, form, NumberPrecision.DEFAULT);
      TwoWaySyncCondition.of(config).ifPresent(sync -> sync.checkForm(writable));
      if (route.writeMode() == WriteMode.REFRESH_LOOKUPS) {
        tryRefresh(writable, app, client, findings);
        return;
      }
      EventNameChecks.warnings(route, form, config.common().renames()).forEach(findings::warn);
    } catch (SettingException e) {
      findings.report(e);
    }
    checkRequiredLookups(route, form, findings);
    if (settingThatNeedsViewing(route).isPresent()) {
      checkViewPermission(route, app);
    }
    if (route.writeMode() == WriteMode.COMMENT) {
      CommentValidator.check(route, app);
      return;
    } else if (route.status() != null) {
      StatusValidator.check(route, app, findings);
    }
    warnOfLookupsOntoDuplicates(route, form, client, findings);
  }

  private void tryRefresh(
      WritableForm form, KintoneApp app, KintoneClient client, AppFindings findings) {
    TopicRoute route = form.route();
    RefreshedLookup lookup = RefreshedLookup.of(form, id -> lookedUpApp(route, client, id).form());
    lookedUpKeys.add(lookup.keyField().code());
    if (route.fieldNames() == FieldNameMatching.LABEL) {
      lookedUpKeys.add(lookup.keyField().label());
    }
    EventNameChecks.warnings(route, lookup.lookedUpForm(), config.common().renames())
        .forEach(findings::warn);
    checkViewPermission(route, app);
    RefreshedLookup.reading(
        form,
        () ->
            lookedUpApp(route, client, lookup.lookedUpApp())
                .records(Query.where(null).idsOnly().limitedTo(1)));
  }

  private static KintoneApp lookedUpApp(TopicRoute route, KintoneClient client, long id) {
    AppAccess access = route.app().access();
    return client.app(new AppAccess(id, access.guestSpace(), access.credentials()), call -> {});
  }

  private static void warnOfLookupsOntoDuplicates(
      TopicRoute route, Form form, KintoneClient client, AppFindings findings) {
    LongFunction<Form> lookedUpForm = id -> lookedUpApp(route, client, id).form();
    for (String warning : LookupKeyCheck.warnings(form, lookedUpForm)) {
      findings.warn(ConfigWarning.of(route.app().appSetting(), warning));
    }
  }

  private void checkRequiredLookups(TopicRoute route, Form form, AppFindings findings) {
    TableTarget table = route.table();
    for (FormField field :
        table == null
            ? form.fields()
            : form.field(table.name()).map(FormField::columns).orElse(List.of())) {
      Lookup lookup = field.lookup();
      // An optional lookup may well be one that no event fills.
      if (lookup != null
          && !lookup.accessible()
          && field.constraints().required()
          && (route.writeMode() == WriteMode.UPSERT || route.writeMode() == WriteMode.INSERT)) {
        findings.report(new UnreadableLookupException(field.code()).blame(route));
      }
    }
  }

  /** As the subject of a sentence. */
  private Optional<String> settingThatNeedsViewing(TopicRoute route) {
    if (route.writeMode() == WriteMode.COMMENT || route.writeMode() == WriteMode.REFRESH_LOOKUPS) {
      return Optional.of(SinkSettings.WRITE_MODE + "=" + EnumSetting.spelling(route.writeMode()));
    } else if (route.table() != null) {
      return Optional.of(SinkSettings.TABLE);
    } else if (config.deletes(route)) {
      return Optional.of("Kintone deletes by id, so delete.enabled");
    } else if (route.status() != null) {
      return Optional.of(SinkSettings.STATUS_FIELD);
    }
    return config.sync().map(sync -> SyncNote.SETTING);
  }

  private void checkViewPermission(TopicRoute route, KintoneApp app) {
    try {
      app.records(Query.where(null).idsOnly().limitedTo(1));
    } catch (KintoneException e) {
      if (e.reason() != FailureReason.PERMISSION) {
        throw e;
      }
      throw new SettingException(
          route.app().credentialsSetting(),
          settingThatNeedsViewing(route).orElseThrow()
              + " needs permission to view the records of app "
              + app.id()
              + ". Give the token or user that permission.");
    }
  }
}
