package io.github.kintoneconnect.webhook;

import io.github.kintoneconnect.common.config.SettingGroup;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Range;

/** The names and definitions of the webhook connector's settings. */
final class WebhookSettings {
  static final String PREFIX = "webhook.";
  static final String SECRET = "webhook.secret";
  static final String TOPIC = "webhook.topic";
  static final String BIND = "webhook.bind";
  static final String PORT = "webhook.port";
  static final String KEYSTORE_LOCATION = "webhook.ssl.keystore.location";
  static final String KEYSTORE_PASSWORD = "webhook.ssl.keystore.password";
  static final String KEYSTORE_TYPE = "webhook.ssl.keystore.type";
  static final String QUEUE_SIZE = "webhook.queue.size";
  static final String READ_TIMEOUT = "webhook.read.timeout.ms";
  static final String ACK_TIMEOUT = "webhook.ack.timeout.ms";
  static final String MAX_MESSAGE_BYTES = "max.message.bytes";

  private WebhookSettings() {}

  static ConfigDef definition() {
    ConfigDef definition = new ConfigDef();
    new SettingGroup(definition, "Webhooks")
        .add(
            SECRET,
            "Secret",
            ConfigDef.Type.PASSWORD,
            ConfigDef.NO_DEFAULT_VALUE,
            null,
            Importance.HIGH,
            "The end of the URL that Kintone is given, `https://HOST/kintone/SECRET`. At least 16 characters, such as the output of `openssl rand -hex 24`.")
        .add(
            TOPIC,
            "Topic",
            ConfigDef.Type.STRING,
            "kintone-events",
            null,
            Importance.HIGH,
            "The topic that gets a message for each call.")
        .add(
            BIND,
            "Address",
            ConfigDef.Type.STRING,
            "127.0.0.1",
            null,
            Importance.HIGH,
            "The worker's address to listen on. The default takes calls only from the same machine, such as a proxy's; `0.0.0.0` takes them from anywhere.")
        .add(
            PORT,
            "Port",
            ConfigDef.Type.INT,
            8700,
            Range.between(1, 65_535),
            Importance.HIGH,
            "The port to listen on, which must be free on every worker.");
    new SettingGroup(definition, "Webhook TLS")
        .add(
            KEYSTORE_LOCATION,
            "Keystore",
            ConfigDef.Type.STRING,
            "",
            null,
            Importance.MEDIUM,
            "A file on every worker with the server's private key and certificate chain. With it the port speaks HTTPS, and without it HTTP.")
        .add(
            KEYSTORE_PASSWORD,
            "Keystore password",
            ConfigDef.Type.PASSWORD,
            null,
            null,
            Importance.MEDIUM,
            "The password of the keystore and of its key.")
        .add(
            KEYSTORE_TYPE,
            "Keystore type",
            ConfigDef.Type.STRING,
            "PKCS12",
            null,
            Importance.LOW,
            "`PKCS12` or `JKS`.");
    new SettingGroup(definition, "Webhook limits")
        .add(
            QUEUE_SIZE,
            "Queue size",
            ConfigDef.Type.INT,
            200,
            Range.between(1, 2_000),
            Importance.LOW,
            "How many calls may wait for Kafka. Further ones get 503.")
        .add(
            READ_TIMEOUT,
            "Read timeout",
            ConfigDef.Type.INT,
            5_000,
            Range.atLeast(100),
            Importance.LOW,
            "How long a caller has, from connecting, to send its whole request.")
        .add(
            ACK_TIMEOUT,
            "Acknowledgement timeout",
            ConfigDef.Type.INT,
            20_000,
            Range.atLeast(100),
            Importance.LOW,
            "How long a call waits for Kafka before it gets 503.")
        .add(
            MAX_MESSAGE_BYTES,
            "Largest message",
            ConfigDef.Type.INT,
            1_000_000,
            Range.atLeast(2 * WebhookMessages.OVERHEAD_BYTES),
            Importance.LOW,
            "A call whose message could be larger gets 413. Keep it within the producer's `max.request.size` and the topic's `max.message.bytes`.");
    return definition;
  }
}
