package io.github.kintoneconnect.webhook;

import io.github.kintoneconnect.common.config.ConfigErrors;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.common.validation.ValidationReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigDef;

/**
 * Validates a webhook connector's config. It does not try the port, which the running task holds,
 * and which may be on another worker.
 */
public final class WebhookConfigValidator {
  private WebhookConfigValidator() {}

  public static ValidationReport validate(Map<String, String> settings) {
    ConfigDef definition = WebhookSettings.definition();
    ConfigErrors errors = new ConfigErrors(definition, settings);
    List<ConfigWarning> warnings = new ArrayList<>();
    if (errors.isClean()) {
      WebhookConfig config = new WebhookConfig(settings);
      List.<Supplier<Object>>of(config::path, config::topic, config::bindAddress, config::tls)
          .forEach(errors::attempt);
      warnings.addAll(warnings(config));
    }
    // An error and not a warning, since a misspelt keystore would leave the secret unencrypted.
    settings.keySet().stream()
        .filter(
            name -> name.startsWith(WebhookSettings.PREFIX) && !definition.names().contains(name))
        .sorted()
        .forEach(name -> errors.report(unknown(name, definition)));
    return new ValidationReport(errors.result(), warnings, List.of());
  }

  /** What a valid config does, in a sentence without the secret. */
  public static String describe(Map<String, String> settings) {
    WebhookConfig config = new WebhookConfig(settings);
    return "Calls to /kintone/SECRET by "
        + (config.text(WebhookSettings.KEYSTORE_LOCATION).isEmpty() ? "HTTP" : "HTTPS")
        + " on "
        + config.bindAddress()
        + " port "
        + config.port()
        + " go to the topic "
        + config.topic()
        + ".";
  }

  private static SettingException unknown(String name, ConfigDef definition) {
    return new SettingException(
        name,
        "The webhook connector has no such setting. "
            + NameSuggestions.closest(name, definition.names())
                .map(meant -> "Did you mean " + meant + "?")
                .orElse("Remove it, or look its name up in settings.md."));
  }

  private static List<ConfigWarning> warnings(WebhookConfig config) {
    List<ConfigWarning> warnings = new ArrayList<>();
    if (config.text("transaction.boundary").equalsIgnoreCase("interval")) {
      warnings.add(
          ConfigWarning.of(
              "transaction.boundary",
              "Each call would wait for the end of the interval, and get 503 after "
                  + WebhookSettings.ACK_TIMEOUT
                  + ". Use poll."));
    }
    if (config.text("topic.creation.default.cleanup.policy").contains("compact")) {
      warnings.add(
          ConfigWarning.of(
              "topic.creation.default.cleanup.policy",
              "Compaction keeps only each record's last webhook, and refuses commands that have no key. Use delete."));
    }
    return warnings;
  }
}
