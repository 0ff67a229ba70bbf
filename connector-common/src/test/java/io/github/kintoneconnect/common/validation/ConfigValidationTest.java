package io.github.kintoneconnect.common.validation;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.config.CommonSettings;
import io.github.kintoneconnect.common.config.ConfigErrors;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.junit.jupiter.api.Test;

class ConfigValidationTest {
  private static final ConfigDef DEFINITION = CommonSettings.with(none -> {});

  /** Validates 20 apps, more than are checked at once, none of which ever answers. */
  private static ValidationReport validateSilentApps(String mode) {
    Map<String, String> settings =
        Map.of(
            "kintone.base.url",
            "http://127.0.0.1:1",
            "kintone.api.token",
            "t",
            "validation.mode",
            mode);
    CommonConfig common = new CommonConfig(new AbstractConfig(DEFINITION, settings, false));
    ConfigValidation validation =
        new ConfigValidation(
            new ConfigErrors(DEFINITION, settings), List.of(), Duration.ofMillis(50));
    validation.checkApps(
        common,
        IntStream.rangeClosed(1, 20)
            .mapToObj(
                id ->
                    new AppCheck(
                        common.app(id, "kintone.apps", "kintone.app." + id + "."),
                        (client, findings) -> waitUntilInterrupted()))
            .toList());
    return validation.report();
  }

  private static void waitUntilInterrupted() {
    try {
      new CountDownLatch(1).await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static List<String> errors(ValidationReport report) {
    return report.config().configValues().stream()
        .flatMap(value -> value.errorMessages().stream())
        .toList();
  }

  @Test
  void theDeadlineIsOneErrorForAllApps() {
    assertThat(errors(validateSilentApps("online")))
        .singleElement()
        .asString()
        .startsWith("kintone.base.url: Kintone did not answer");
  }

  @Test
  void theDeadlineIsAWarningForEachAppWhenLenient() {
    ValidationReport report = validateSilentApps("lenient");
    assertThat(errors(report)).isEmpty();
    assertThat(report.unconfirmedApps()).hasSize(20);
    assertThat(report.warnings()).hasSize(20).allMatch(it -> it.message().contains("not checked"));
  }
}
