package io.github.kintoneconnect.it.upgrade;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.cluster.Message;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A source's topic of one partition, and the app that it should equal. */
record SourceTopic(Topics topics, String name, SimulatedApp app) {

  List<Message> messages() {
    return topics.readAll(name);
  }

  /** Compacted, it would hold the app's present revisions, and nothing else. */
  void assertEqualsApp() {
    Map<String, String> latest = new HashMap<>();
    for (Message message : messages()) {
      latest.compute(
          message.keyText(), (key, earlier) -> message.isTombstone() ? null : version(message));
    }
    assertThat(latest.values())
        .as(name)
        .containsExactlyInAnyOrderElementsOf(
            app.records().stream().map(SourceTopic::version).collect(Collectors.toSet()));
  }

  void assertRepeatsNothing() {
    assertThat(messages())
        .as(name)
        .map(message -> message.isTombstone() ? "deleted " + message.keyText() : version(message))
        .doesNotHaveDuplicates();
  }

  /** The value without the envelope that JSON with a schema has. */
  static JsonNode payload(Message message) {
    JsonNode value = message.valueJson();
    return value.has("payload") ? value.path("payload") : value;
  }

  private static String version(Message message) {
    return payload(message).path("_id") + "@" + payload(message).path("_revision");
  }

  private static String version(SimulatedRecord record) {
    return record.id() + "@" + record.revision();
  }
}
