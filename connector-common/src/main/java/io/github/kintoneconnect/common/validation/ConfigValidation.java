package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.common.config.AppFailureMode;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.ConfigErrors;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.ValidationMode;
import io.github.kintoneconnect.common.validation.ParallelAppChecks.CheckedApp;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.config.Config;
import org.apache.kafka.common.config.ConfigValue;

/** One run of a connector's validation. It decides which findings are errors and which warnings. */
public final class ConfigValidation {
  /** Connect gives up on a validation after 90 s. */
  private static final Duration DEADLINE = Duration.ofSeconds(30);

  private final ConfigErrors errors;
  private final Duration deadline;
  private final List<ConfigWarning> settingWarnings;
  private final Set<ConfigWarning> appWarnings = new LinkedHashSet<>();
  private final Set<Long> unconfirmedApps = new LinkedHashSet<>();

  /** Starts from what could be found without calling Kintone. */
  public ConfigValidation(ConfigErrors errors, List<ConfigWarning> settingWarnings) {
    this(errors, settingWarnings, DEADLINE);
  }

  ConfigValidation(ConfigErrors errors, List<ConfigWarning> settingWarnings, Duration deadline) {
    this.errors = errors;
    this.settingWarnings = settingWarnings;
    this.deadline = deadline;
  }

  /**
   * Tries the config on its apps. It fails where a task would: an isolated app's fault is only a
   * warning, as long as some other app has none.
   *
   * @return the findings in the order of the checks
   */
  public List<AppFindings> checkApps(CommonConfig common, List<AppCheck> checks) {
    List<CheckedApp> apps = ParallelAppChecks.run(common, checks, deadline);
    boolean lenient = common.validationMode() == ValidationMode.LENIENT;
    boolean someAppPasses = apps.stream().anyMatch(app -> faults(app, lenient).isEmpty());
    for (CheckedApp app : apps) {
      appWarnings.addAll(app.findings().warnings());
      if (lenient) {
        app.noAnswer().ifPresent(cause -> letThrough(app, cause, notChecked(app)));
      }
      boolean isolated = someAppPasses && app.app().failureMode() == AppFailureMode.ISOLATE;
      for (SettingException fault : faults(app, lenient)) {
        if (isolated) {
          letThrough(app, fault, waitsAlone(app));
        } else {
          errors.report(fault);
        }
      }
    }
    return apps.stream().map(CheckedApp::findings).toList();
  }

  public void warn(ConfigWarning warning) {
    appWarnings.add(warning);
  }

  public ValidationReport report() {
    Config config = errors.result();
    Set<String> refused =
        config.configValues().stream()
            .filter(value -> !value.errorMessages().isEmpty())
            .map(ConfigValue::name)
            .collect(Collectors.toSet());
    return new ValidationReport(
        config,
        Stream.concat(
                settingWarnings.stream().filter(warning -> !refused.contains(warning.setting())),
                appWarnings.stream())
            .toList(),
        List.copyOf(unconfirmedApps));
  }

  private static List<SettingException> faults(CheckedApp app, boolean lenient) {
    return Stream.concat(
            app.findings().mistakes().stream(), app.noAnswer().filter(unused -> !lenient).stream())
        .toList();
  }

  private void letThrough(CheckedApp app, SettingException cause, String consequence) {
    unconfirmedApps.add(app.app().id());
    appWarnings.add(new ConfigWarning(cause.setting(), cause.getMessage() + " " + consequence));
  }

  private static String notChecked(CheckedApp app) {
    return "App "
        + app.app().id()
        + " was not checked against Kintone, and passes only because of validation.mode=lenient.";
  }

  private static String waitsAlone(CheckedApp app) {
    return "App "
        + app.app().id()
        + " will wait until this is mended. The other apps run, because of app.failure.mode=isolate.";
  }
}
