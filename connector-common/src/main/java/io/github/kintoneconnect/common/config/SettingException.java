package io.github.kintoneconnect.common.config;

import io.github.kintoneconnect.client.text.UserText;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;

/**
 * A mistake in one setting. The problem names the fix, and quotes the value only if it is no
 * secret.
 */
public final class SettingException extends ConfigException {
  private final String setting;

  public SettingException(String setting, String problem) {
    super(UserText.oneLine(setting) + ": " + problem);
    this.setting = setting;
  }

  /**
   * Runs a parser, and blames the setting for the {@link IllegalArgumentException} that it throws.
   */
  public static <T> T blaming(String setting, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException e) {
      throw new SettingException(setting, String.valueOf(e.getMessage()));
    }
  }

  public String setting() {
    return setting;
  }
}
