package io.github.kintoneconnect.webhook;

import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingValues;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.apache.kafka.common.config.AbstractConfig;

/**
 * The webhook connector's settings. Each method throws {@link SettingException} for a mistake in
 * its own.
 */
final class WebhookConfig {
  private static final Pattern TOPIC = Pattern.compile("(?!\\.{1,2}$)[A-Za-z0-9._-]{1,249}");
  private static final Pattern ADDRESS =
      Pattern.compile("[A-Za-z0-9._-]+|\\[?[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*(%\\w+)?]?");

  private final AbstractConfig config;
  private final SettingValues values;

  WebhookConfig(Map<String, String> settings) {
    config = new AbstractConfig(WebhookSettings.definition(), settings, false);
    values = new SettingValues(config);
  }

  String connectorName() {
    return values.text("name").orElse("kintone-webhook");
  }

  WebhookPath path() {
    return SettingException.blaming(
        WebhookSettings.SECRET, () -> new WebhookPath(text(WebhookSettings.SECRET)));
  }

  String topic() {
    return matching(
        WebhookSettings.TOPIC,
        TOPIC,
        "is not a topic name. Use up to 249 ASCII letters, digits, dots, underscores and hyphens.");
  }

  String bindAddress() {
    return matching(
        WebhookSettings.BIND,
        ADDRESS,
        "is not an address. Give an IP address or host name alone, such as 0.0.0.0, and the port in "
            + WebhookSettings.PORT
            + ".");
  }

  int port() {
    return config.getInt(WebhookSettings.PORT);
  }

  /** Reads the keystore, if there is one. */
  Optional<SSLContext> tls() {
    String location = text(WebhookSettings.KEYSTORE_LOCATION);
    String password = text(WebhookSettings.KEYSTORE_PASSWORD);
    if (location.isEmpty() != password.isEmpty()) {
      throw new SettingException(
          location.isEmpty()
              ? WebhookSettings.KEYSTORE_LOCATION
              : WebhookSettings.KEYSTORE_PASSWORD,
          "A keystore needs both its location and its password. Set both, or neither.");
    }
    return location.isEmpty()
        ? Optional.empty()
        : Optional.of(
            ServerKeystore.load(
                location, text(WebhookSettings.KEYSTORE_TYPE), password.toCharArray()));
  }

  int queueSize() {
    return config.getInt(WebhookSettings.QUEUE_SIZE);
  }

  Duration readTimeout() {
    return Duration.ofMillis(config.getInt(WebhookSettings.READ_TIMEOUT));
  }

  Duration ackTimeout() {
    return Duration.ofMillis(config.getInt(WebhookSettings.ACK_TIMEOUT));
  }

  /** No more than the producer takes, where this config tells that. */
  int maxMessageBytes() {
    int own = config.getInt(WebhookSettings.MAX_MESSAGE_BYTES);
    return values
        .text("producer.override.max.request.size")
        .filter(size -> size.matches("[0-9]{1,9}"))
        .map(size -> Math.min(own, Integer.parseInt(size)))
        .orElse(own);
  }

  /** Any setting's value, or an empty string. */
  String text(String name) {
    return values.text(name).orElse("");
  }

  private String matching(String name, Pattern pattern, String problem) {
    if (!pattern.matcher(text(name)).matches()) {
      // A pasted URL may hold the secret.
      throw new SettingException(name, "The value " + problem);
    }
    return text(name);
  }
}
