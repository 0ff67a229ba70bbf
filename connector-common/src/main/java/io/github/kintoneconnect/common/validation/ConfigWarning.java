package io.github.kintoneconnect.common.validation;

import io.github.kintoneconnect.client.text.UserText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Something in a config that is probably not meant, but does not stop it from running.
 *
 * @param message opens with the setting's name, as an error does, and holds no secret
 */
public record ConfigWarning(String setting, String message) {
  private static final Logger LOG = LoggerFactory.getLogger(ConfigWarning.class);

  public static ConfigWarning of(String setting, String problem) {
    return new ConfigWarning(setting, UserText.oneLine(setting) + ": " + problem);
  }

  /** Connect's validation result has no place for warnings, so a worker shows them in its log. */
  public void log() {
    LOG.warn("{}", message);
  }
}
