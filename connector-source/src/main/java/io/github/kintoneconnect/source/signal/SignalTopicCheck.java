package io.github.kintoneconnect.source.signal;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import io.github.kintoneconnect.source.config.SignalConfig;
import io.github.kintoneconnect.source.config.SignalSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;

/** Tries the signal topics at validation. Polling does without them, so it only warns. */
public final class SignalTopicCheck {
  static final String MISSING =
      "It does not exist. Create it, unless the webhook connector will with its first message.";

  private static final Duration TIMEOUT = Duration.ofSeconds(3);

  private SignalTopicCheck() {}

  public static List<ConfigWarning> warnings(SignalConfig config) {
    List<ConfigWarning> warnings = new ArrayList<>();
    if (config.allTopics().isEmpty()) {
      return warnings;
    }
    try (Consumer<byte[], byte[]> consumer =
        SignalConsumerFactory.KAFKA.open(
            config.consumerSettings("kintone-signals-check-" + UUID.randomUUID()))) {
      for (String topic : config.allTopics()) {
        List<PartitionInfo> partitions = consumer.partitionsFor(topic, TIMEOUT);
        if (partitions == null || partitions.isEmpty()) {
          warnings.add(
              ConfigWarning.of(
                  SignalSettings.TOPICS, "Cannot read " + UserText.quote(topic) + ". " + MISSING));
        }
      }
    } catch (KafkaException e) {
      warnings.add(
          ConfigWarning.of(
              SignalSettings.TOPICS,
              "Cannot read the signal topics, so only polls would find changes. " + describe(e)));
    }
    return warnings;
  }

  /** A Kafka client's failure and what to do. The outer exception often says only "failed". */
  public static String describe(Throwable failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    // The parser of sasl.jaas.config quotes the word that it stops at, which can be a password.
    boolean mayQuoteSecret =
        List.of(cause.getStackTrace()).stream()
            .anyMatch(frame -> frame.getClassName().endsWith(".JaasConfig"));
    return "Check "
        + SignalSettings.KAFKA_PREFIX
        + "*, the brokers and the topic's ACLs: "
        + (mayQuoteSecret ? "sasl.jaas.config is malformed." : UserText.oneLine(cause.toString()));
  }
}
