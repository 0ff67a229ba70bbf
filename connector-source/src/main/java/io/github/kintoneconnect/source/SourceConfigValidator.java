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
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfigErrors;
import io.github.kintoneconnect.common.config.FieldRenames;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.config.SourceSettings;
import io.github.kintoneconnect.source.plan.ReadRequest;
import io.github.kintoneconnect.source.read.FormMapping;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.connect.errors.ConnectException;

/** Checks a config, then tries it on every app: its form, and one record under its filter. */
final class SourceConfigValidator {
  private static final int PARALLEL_APPS = 8;

  /** Connect gives up on a validation after 90 s. */
  private static final Duration DEADLINE = Duration.ofSeconds(30);

  private final Map<String, String> settings;
  private final ConfigErrors validation;

  /** What one app showed. */
  private record Trial(Optional<Form> form, List<SettingException> mistakes) {}

  SourceConfigValidator(Map<String, String> settings) {
    this.settings = settings;
    this.validation = new ConfigErrors(SourceSettings.definition(), settings);
  }

  Config run() {
    if (validation.isClean()) {
      validation.attempt(() -> new SourceConfig(settings)).ifPresent(this::check);
    }
    return validation.result();
  }

  private void check(SourceConfig config) {
    config.straySettings().forEach(validation::report);
    List<AppConfig> apps =
        config.appIds().stream()
            .flatMap(id -> validation.attempt(() -> config.app(id)).stream())
            .toList();
    List<Trial> trials = tryAll(config.common(), apps);
    trials.forEach(trial -> trial.mistakes().forEach(validation::report));
    List<Form> forms = trials.stream().flatMap(trial -> trial.form().stream()).toList();
    validation.recommend(
        SourceSettings.FIELDS,
        forms.stream()
            .flatMap(form -> form.fields().stream())
            .filter(FormField::holdsValue)
            .map(FormField::code)
            .distinct()
            .toList());
    if (forms.size() == config.appIds().size()) {
      checkRenames(
          config.common().renames(),
          forms.stream().flatMap(form -> form.fieldsAndColumns().stream()).toList());
    }
  }

  private List<Trial> tryAll(CommonConfig common, List<AppConfig> apps) {
    ExecutorService threads = Executors.newFixedThreadPool(PARALLEL_APPS);
    List<Trial> trials = new ArrayList<>();
    try (KintoneClient client = common.openValidationClient(Clock.systemUTC())) {
      List<Callable<Trial>> work =
          apps.stream()
              .<Callable<Trial>>map(
                  app -> () -> tryApp(common, app, client.app(app.app().access(), call -> {})))
              .toList();
      for (Future<Trial> trial : threads.invokeAll(work, DEADLINE.toSeconds(), TimeUnit.SECONDS)) {
        trials.add(trial.isCancelled() ? unanswered() : trial.get());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      trials.add(unanswered());
    } catch (ExecutionException e) {
      throw new ConnectException("The validation failed unexpectedly.", e);
    } finally {
      threads.shutdownNow();
    }
    return trials;
  }

  private static Trial unanswered() {
    return new Trial(
        Optional.empty(),
        List.of(
            new SettingException(
                CommonSettings.BASE_URL,
                "Kintone did not answer for every app within "
                    + DEADLINE.toSeconds()
                    + " s. Check the address and the network, then try again.")));
  }

  private static Trial tryApp(CommonConfig common, AppConfig config, KintoneApp app) {
    List<SettingException> mistakes = new ArrayList<>();
    Form form = null;
    try {
      form = app.form();
      mistakes.addAll(config.selection().unreadableFields(config.id(), form));
      FormMapping layout = new FormMapping(config, form, NumberPrecision.DEFAULT);
      RecordPage page =
          app.records(layout.query(new ReadRequest.Changes(Instant.EPOCH, 0, 0)).limitedTo(1));
      if (page.records().stream().anyMatch(record -> layout.updated(record).isEmpty())) {
        mistakes.add(layout.updatedTimeHidden());
      }
      config
          .selection()
          .keying()
          .ifPresent(
              keying ->
                  page.records()
                      .forEach(
                          record -> keying.hiddenIn(config.id(), record).ifPresent(mistakes::add)));
      page.warning()
          .ifPresent(
              warning ->
                  mistakes.add(
                      new SettingException(
                          config.selection().filterSetting(),
                          "Kintone cuts this search of app "
                              + config.id()
                              + " short ("
                              + UserText.quote(warning)
                              + "), so records would be missed. Narrow it: \"like\" stops at 100,000 hits.")));
    } catch (KintoneException e) {
      boolean filters =
          e.reason() == FailureReason.QUERY && config.selection().filter().isPresent();
      mistakes.add(
          filters
              ? new SettingException(
                  config.selection().filterSetting(), String.valueOf(e.getMessage()))
              : common.blame(config.app(), e));
    } catch (SettingException e) {
      mistakes.add(e);
    }
    return new Trial(Optional.ofNullable(form), mistakes);
  }

  private void checkRenames(FieldRenames renames, List<FormField> fields) {
    for (String code : renames.pairs().keySet()) {
      if (fields.stream().noneMatch(field -> field.code().equals(code))) {
        validation.report(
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
