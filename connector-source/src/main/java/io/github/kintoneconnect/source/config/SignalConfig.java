package io.github.kintoneconnect.source.config;

import static io.github.kintoneconnect.source.config.SignalSettings.BOOTSTRAP_SERVERS;
import static io.github.kintoneconnect.source.config.SignalSettings.KAFKA_PREFIX;
import static io.github.kintoneconnect.source.config.SignalSettings.TOPICS;

import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.names.NameSuggestions;
import io.github.kintoneconnect.common.validation.ConfigWarning;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;

/** The parsed values of {@link SignalSettings}. */
public final class SignalConfig {
  private static final Pattern TOPICS_SETTING =
      Pattern.compile("(kintone\\.app\\.[0-9]+\\.)?signal\\.topics");
  private static final Pattern HOST_AND_PORT =
      Pattern.compile("([\\w-]+://)?[\\w.%:\\[\\]-]+:[0-9]{1,5}");

  /** Each app's offset says what it has read, so a group and its commits would only mislead. */
  private static final Set<String> IGNORED =
      Set.of(
          "group.id",
          "group.instance.id",
          "group.protocol",
          "enable.auto.commit",
          "auto.offset.reset",
          "key.deserializer",
          "value.deserializer");

  private final Map<String, String> settings = new TreeMap<>();

  public SignalConfig(Map<String, String> given) {
    given.forEach(
        (name, value) -> {
          if (value != null && !value.isBlank()) {
            settings.put(name, value.strip());
          }
        });
  }

  /** Whether Kafka's consumer takes this setting as a password, as it does a JAAS config. */
  public static boolean isSecret(String setting) {
    return ConsumerConfig.configDef().configKeys().values().stream()
        .anyMatch(
            key -> key.type == ConfigDef.Type.PASSWORD && setting.equals(KAFKA_PREFIX + key.name));
  }

  /** The topics that an app listens to, which may be none. */
  public List<String> topics(long app) {
    return topicsIn(topicsSetting(app));
  }

  public List<String> allTopics() {
    return settings.keySet().stream()
        .filter(TOPICS_SETTING.asMatchPredicate())
        .flatMap(name -> topicsIn(name).stream())
        .distinct()
        .toList();
  }

  /**
   * Whether a heartbeat may store an offset although heartbeats are off. A transform that expects a
   * record's fields would fail the task on one.
   */
  public boolean allowsUnaskedHeartbeats() {
    return !settings.containsKey("transforms");
  }

  /** Throws {@link SettingException} if an app with these topics cannot use its signals. */
  void check(long app, String recordTopic, String heartbeatTopic) {
    List<String> topics = topics(app);
    for (String written : List.of(recordTopic, heartbeatTopic)) {
      if (topics.contains(written)) {
        throw new SettingException(
            topicsSetting(app),
            "The source writes to "
                + UserText.quote(written)
                + " itself. Give signals a topic of their own, such as kintone-events.");
      }
    }
    if (!topics.isEmpty()) {
      checkKafkaSettings();
    }
  }

  /** Throws {@link SettingException} for what no Kafka client could start with. */
  public void checkKafkaSettings() {
    List<String> brokers = AppSettings.items(settings.getOrDefault(BOOTSTRAP_SERVERS, ""));
    if (brokers.isEmpty() || !brokers.stream().allMatch(HOST_AND_PORT.asMatchPredicate())) {
      throw new SettingException(
          BOOTSTRAP_SERVERS,
          "Signals need the brokers that have their topics, as in kafka-1:9092,kafka-2:9092. A task is not told its worker's bootstrap.servers.");
    }
    Map<String, ConfigDef.ConfigKey> known = ConsumerConfig.configDef().configKeys();
    kafkaSettings()
        .forEach(
            (name, value) -> {
              ConfigDef.ConfigKey key = known.get(name);
              if (key != null) {
                checkValue(key, value);
              }
            });
  }

  private static void checkValue(ConfigDef.ConfigKey key, Object value) {
    try {
      Object parsed = ConfigDef.parseType(key.name, value, key.type);
      if (key.validator != null) {
        key.validator.ensureValid(key.name, parsed);
      }
    } catch (ConfigException e) {
      throw new SettingException(
          KAFKA_PREFIX + key.name,
          key.type == ConfigDef.Type.PASSWORD
              ? "Kafka refuses this value."
              : UserText.oneLine(String.valueOf(e.getMessage())));
    }
  }

  /** The settings under {@code signal.kafka.} that have no effect. */
  public List<ConfigWarning> warnings() {
    List<ConfigWarning> warnings = new ArrayList<>();
    Set<String> known = new TreeSet<>(ConsumerConfig.configNames());
    for (String setting : settings.keySet()) {
      if (!setting.startsWith(KAFKA_PREFIX)) {
        continue;
      }
      String name = setting.substring(KAFKA_PREFIX.length());
      if (IGNORED.contains(name)) {
        warnings.add(
            ConfigWarning.of(
                setting,
                "This is ignored: signals are read as bytes, from where each app's offset says. Remove it."));
      } else if (!known.contains(name)) {
        warnings.add(
            ConfigWarning.of(
                setting,
                "Kafka's consumer has no such setting. "
                    + NameSuggestions.closest(name, known)
                        .map(near -> "Did you mean " + KAFKA_PREFIX + near + "?")
                        .orElse("Remove it, unless a plugin of the consumer reads it.")));
      }
    }
    if (!allTopics().isEmpty()
        && !allowsUnaskedHeartbeats()
        && settings.getOrDefault(SourceSettings.HEARTBEAT_INTERVAL_MS, "0").equals("0")) {
      warnings.add(
          ConfigWarning.of(
              SourceSettings.HEARTBEAT_INTERVAL_MS,
              "With transforms, the source sends no heartbeat unless this is set. A command that emits nothing then counts as done only with the app's next message, and a restart before that runs it again. Set this, and keep the transforms away from the heartbeat topic with a predicate."));
    }
    if (settings.containsKey(BOOTSTRAP_SERVERS) && allTopics().isEmpty()) {
      warnings.add(
          ConfigWarning.of(BOOTSTRAP_SERVERS, "This has no effect until " + TOPICS + " is set."));
    }
    return warnings;
  }

  public Map<String, Object> consumerSettings(String clientId) {
    Map<String, Object> consumer = new HashMap<>();
    consumer.put("client.id", clientId.replaceAll("[^a-zA-Z0-9._-]", "_"));
    consumer.put("isolation.level", "read_committed");
    // A topic that the consumer created would lack the settings that its owner gives it.
    consumer.put("allow.auto.create.topics", "false");
    consumer.put("metadata.max.age.ms", "30000");
    consumer.putAll(kafkaSettings());
    consumer.put("enable.auto.commit", "false");
    consumer.put("auto.offset.reset", "none");
    return consumer;
  }

  /** How to reach the same brokers, for the command line. */
  public Map<String, Object> producerSettings() {
    Map<String, Object> producer = new HashMap<>(kafkaSettings());
    producer
        .keySet()
        .removeIf(
            name ->
                name.equals("interceptor.classes")
                    || (ConsumerConfig.configNames().contains(name)
                        && !ProducerConfig.configNames().contains(name)));
    return producer;
  }

  private Map<String, Object> kafkaSettings() {
    Map<String, Object> kafka = new TreeMap<>();
    settings.forEach(
        (name, value) -> {
          if (name.startsWith(KAFKA_PREFIX)) {
            kafka.put(
                name.substring(KAFKA_PREFIX.length()),
                name.equals(BOOTSTRAP_SERVERS)
                    ? String.join(",", AppSettings.items(value))
                    : value);
          }
        });
    kafka.keySet().removeAll(IGNORED);
    return kafka;
  }

  private String topicsSetting(long app) {
    String own = AppSettings.prefix(app) + TOPICS;
    return settings.containsKey(own) ? own : TOPICS;
  }

  private List<String> topicsIn(String setting) {
    return AppSettings.items(settings.getOrDefault(setting, "")).stream()
        .map(topic -> AppSettings.checkedTopic(setting, topic))
        .distinct()
        .toList();
  }
}
