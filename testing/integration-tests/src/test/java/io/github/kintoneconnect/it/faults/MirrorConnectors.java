package io.github.kintoneconnect.it.faults;

import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.sample.OrdersApp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The mirror examples, pointed at simulated apps and with short intervals. */
record MirrorConnectors(
    KintoneSimulator kintone, List<MirroredApp> mirrors, DeliveryGuarantee guarantee) {
  static final String SOURCE = "mirror-source";
  static final String ROW_SOURCE = "row-source";
  static final String SINK = "mirror-sink";

  static String deadLetterTopic(String topicPrefix) {
    return topicPrefix + "-dead-letters";
  }

  ConnectorDefinition source() {
    Map<String, String> source = commonSettings();
    source.put("kintone.api.token", mirrors.get(0).origin().token());
    source.put("topic.prefix", mirrors.get(0).topicPrefix());
    source.put("poll.interval.ms", "500");
    source.put("deletes.interval.ms", "2000");
    for (MirroredApp mirror : mirrors) {
      source.merge("kintone.apps", "" + mirror.origin().id(), (a, b) -> a + "," + b);
      source.put("kintone.app." + mirror.origin().id() + ".api.token", mirror.origin().token());
    }
    if (guarantee == DeliveryGuarantee.EXACTLY_ONCE) {
      source.put("exactly.once.support", "required");
    }
    return example(SOURCE).with(source);
  }

  /** A second source of the same apps, which sends their tables to topics of their own. */
  ConnectorDefinition rowSource() {
    Map<String, String> settings = new HashMap<>(source().config());
    settings.putAll(
        Map.of(
            "table.topics",
            "true",
            "topic.prefix",
            RowTopicContent.PREFIX,
            "field.renames",
            OrdersApp.ITEMS + ":lines"));
    // The other apps' rows are keyed by record ids.
    settings.put(
        "kintone.app." + mirrors.get(0).origin().id() + ".key.field", settings.remove("key.field"));
    return new ConnectorDefinition(ROW_SOURCE, settings);
  }

  ConnectorDefinition sink() {
    Map<String, String> sink = commonSettings();
    sink.put("kintone.api.token", mirrors.get(0).twin().token());
    sink.put("linger.ms", "300");
    sink.put("errors.deadletterqueue.topic.name", deadLetterTopic(mirrors.get(0).topicPrefix()));
    for (MirroredApp mirror : mirrors) {
      sink.merge("topics", mirror.topic(), (a, b) -> a + "," + b);
      sink.put("kintone.topic." + mirror.topic() + ".app", "" + mirror.twin().id());
      sink.put("kintone.topic." + mirror.topic() + ".api.token", mirror.twin().token());
    }
    if (guarantee == DeliveryGuarantee.EXACTLY_ONCE) {
      sink.put("consumer.override.isolation.level", "read_committed");
    }
    return example(SINK).with(sink);
  }

  private Map<String, String> commonSettings() {
    return new HashMap<>(
        Map.of("kintone.base.url", kintone.baseUrl(), "kintone.daily.request.budget", "0"));
  }

  private static ConnectorDefinition example(String name) {
    return ConnectorDefinition.read(
        ProjectCheckout.root().resolve("config-examples/" + name + ".json"));
  }
}
