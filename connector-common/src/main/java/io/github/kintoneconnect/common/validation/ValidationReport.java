package io.github.kintoneconnect.common.validation;

import java.util.List;
import org.apache.kafka.common.config.Config;

/**
 * All that one validation found.
 *
 * @param config the errors and recommended values, as Connect takes them
 * @param unconfirmedApps the apps that did not answer or have a fault, and are let through by
 *     {@code validation.mode=lenient} or {@code app.failure.mode=isolate}
 */
public record ValidationReport(
    Config config, List<ConfigWarning> warnings, List<Long> unconfirmedApps) {

  /** Logs the warnings, and gives the part that Connect can show. */
  public Config logWarnings() {
    warnings.forEach(ConfigWarning::log);
    return config;
  }
}
