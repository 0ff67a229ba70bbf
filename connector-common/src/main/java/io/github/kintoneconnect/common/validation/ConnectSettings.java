package io.github.kintoneconnect.common.validation;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The names in a connector's config that Kafka Connect 3.6 to 4.x, or a platform that hosts it,
 * reads. Connect's own definitions are in its runtime, which the command line does not have.
 */
final class ConnectSettings {
  /** Names that have settings of their own under them. */
  static final List<String> PREFIXES =
      words(
          """
          transforms predicates key.converter value.converter header.converter topic.creation
          producer.override consumer.override admin.override
          """);

  private static final List<String> OF_BOTH =
      words(
          """
          name connector.class connector.plugin.version tasks.max tasks.max.enforce
          key.converter value.converter header.converter transforms predicates
          config.action.reload config.providers errors.tolerance errors.retry.timeout
          errors.retry.delay.max.ms errors.log.enable errors.log.include.messages
          """);

  private static final List<String> OF_SOURCES =
      words(
          """
          exactly.once.support transaction.boundary transaction.boundary.interval.ms
          offsets.storage.topic topic.creation.groups
          """);

  private static final List<String> OF_SINKS =
      words(
          """
          topics topics.regex errors.deadletterqueue.topic.name
          errors.deadletterqueue.topic.replication.factor
          errors.deadletterqueue.context.headers.enable
          """);

  private static final List<String> OF_JSON_CONVERTER =
      words("schemas.enable schemas.cache.size decimal.format replace.null.with.default");

  /** The ones that people tune. The command line does not have Kafka's clients either. */
  private static final List<String> OF_PRODUCER =
      words(
          """
          acks batch.size buffer.memory client.id compression.type delivery.timeout.ms
          enable.idempotence linger.ms max.block.ms max.in.flight.requests.per.connection
          max.request.size partitioner.class sasl.jaas.config sasl.mechanism security.protocol
          """);

  private static final List<String> OF_CONSUMER =
      words(
          """
          auto.offset.reset client.id fetch.max.bytes fetch.max.wait.ms fetch.min.bytes
          isolation.level max.partition.fetch.bytes max.poll.interval.ms max.poll.records
          partition.assignment.strategy sasl.jaas.config sasl.mechanism security.protocol
          session.timeout.ms
          """);

  private static final List<String> OF_TOPIC_GROUPS =
      words("partitions replication.factor include exclude cleanup.policy retention.ms");

  /** What follows these belongs to a plugin or a Kafka client, and may be anything. */
  private static final Pattern PASSED_ON =
      Pattern.compile(
          "((key|value|header)\\.converter|(producer|consumer|admin)\\.override|config\\.providers)\\..+");

  /**
   * Confluent Cloud and Platform, and Cloudera. MSK Connect and Strimzi add no names of their own.
   */
  private static final Pattern OF_PLATFORMS =
      Pattern.compile(
          "(confluent|cloud|csfle|sr|principal\\.service|connector\\.endpoint)\\..+"
              + "|kafka\\.(?!topics?$).+|(input|output)\\.(data|key)\\.format|schema\\.context\\.name"
              + "|valid\\.kafka\\.api\\.key|auto\\.restart\\.on\\.user\\.error"
              + "|secret\\.(properties|bundle\\.id)");

  private static final String TOPIC_CREATION = "topic.creation.";

  private final ConnectorRole role;
  private final Map<String, String> settings;

  /** Each setting that lists aliases, by the prefix of the aliases' settings. */
  private final Map<String, String> aliasLists = new LinkedHashMap<>();

  ConnectSettings(ConnectorRole role, Map<String, String> settings) {
    this.role = role;
    this.settings = settings;
    aliasLists.put("transforms.", "transforms");
    aliasLists.put("predicates.", "predicates");
    if (role == ConnectorRole.SOURCE) {
      aliasLists.put(TOPIC_CREATION, "topic.creation.groups");
    }
  }

  boolean reads(String name) {
    return OF_BOTH.contains(name)
        || ofRole().contains(name)
        || PASSED_ON.matcher(name).matches()
        || OF_PLATFORMS.matcher(name).matches()
        || aliasPrefixes().anyMatch(name::startsWith);
  }

  /** The names that a misspelt one may have been meant as. */
  List<String> names() {
    List<String> names = new ArrayList<>(OF_BOTH);
    names.addAll(ofRole());
    for (String converter : List.of("key.converter.", "value.converter.")) {
      OF_JSON_CONVERTER.forEach(name -> names.add(converter + name));
      names.add(converter + "schema.registry.url");
    }
    aliasPrefixes()
        .forEach(
            prefix ->
                (prefix.startsWith(TOPIC_CREATION) ? OF_TOPIC_GROUPS : List.of("type"))
                    .forEach(name -> names.add(prefix + name)));
    return names;
  }

  /** The settings of the Kafka client that carries this connector's messages, with their prefix. */
  List<String> clientOverrides() {
    return role == ConnectorRole.SOURCE
        ? prefixed("producer.override.", OF_PRODUCER)
        : prefixed("consumer.override.", OF_CONSUMER);
  }

  /**
   * For a name that Connect passes on, the known names of whatever receives it. There may be more,
   * such as those of a later Kafka.
   */
  List<String> siblingsOf(String name) {
    for (String converter : List.of("key.converter", "value.converter")) {
      if (name.startsWith(converter + ".")
          && String.valueOf(settings.get(converter)).strip().endsWith("JsonConverter")) {
        return prefixed(converter + ".", OF_JSON_CONVERTER);
      }
    }
    if (name.startsWith("producer.override.")) {
      return prefixed("producer.override.", OF_PRODUCER);
    } else if (name.startsWith("consumer.override.")) {
      return prefixed("consumer.override.", OF_CONSUMER);
    }
    return name.startsWith(TOPIC_CREATION)
        ? names().stream().filter(known -> sameGroup(known, name)).toList()
        : List.of();
  }

  /** For a setting of a transform, predicate or topic group, the setting that must list it. */
  Optional<String> aliasListOf(String name) {
    return aliasLists.entrySet().stream()
        .filter(list -> name.startsWith(list.getKey()))
        .filter(list -> name.indexOf('.', list.getKey().length()) > 0)
        .map(Map.Entry::getValue)
        .findFirst();
  }

  private static boolean sameGroup(String known, String name) {
    int end = known.indexOf('.', TOPIC_CREATION.length());
    return known.startsWith(TOPIC_CREATION)
        && end > 0
        && name.startsWith(known.substring(0, end + 1));
  }

  private List<String> ofRole() {
    return role == ConnectorRole.SOURCE ? OF_SOURCES : OF_SINKS;
  }

  private Stream<String> aliasPrefixes() {
    return aliasLists.entrySet().stream()
        .flatMap(
            list ->
                Stream.concat(
                        ListSetting.items(settings, list.getValue()).stream(),
                        list.getKey().equals(TOPIC_CREATION)
                            ? Stream.of("default")
                            : Stream.empty())
                    .map(alias -> list.getKey() + alias + "."));
  }

  private static List<String> prefixed(String prefix, Collection<String> names) {
    return names.stream().sorted().map(name -> prefix + name).toList();
  }

  private static List<String> words(String text) {
    return List.of(text.strip().split("\\s+"));
  }
}
