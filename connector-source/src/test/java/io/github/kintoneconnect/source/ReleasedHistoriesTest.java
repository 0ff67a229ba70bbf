package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.story;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.github.kintoneconnect.compatibility.ReleaseFixtures;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.CommentMention;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.management.JMException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each test plays a history, puts the offsets that a release stored at that point in the place of
 * today's, and goes on. The messages must be those that the release sent.
 */
class ReleasedHistoriesTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @RegisterExtension final Pipeline pipeline = new Pipeline();

  static List<Path> releases() throws IOException {
    return ReleaseFixtures.releasesWith("histories");
  }

  @ParameterizedTest
  @MethodSource("releases")
  void businessKeysInSeveralSegmentsAreAllKnown(Path release) throws IOException {
    SimulatedApp app = pipeline.app(AppSpec.named("Orders").fields(Field.text("no").unique()));
    app.seed(2_000, index -> Map.of("no", index + "-" + "受注".repeat(25)));
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));
    pipeline.set("key.field", "no").start().drain();
    resumeFrom(release, "segments");

    app.delete(1, 1_000, 2_000);
    List<SourceRecord> messages = pipeline.start().run(ROUND);

    assertThat(pipeline.metric(app, "state-segments")).isGreaterThan(1);
    assertThat(messages).hasSize(3).allMatch(message -> message.value() == null);
    assertSameMessages(release, "segments", messages);
  }

  @ParameterizedTest
  @MethodSource("releases")
  void rowsThatWereSentGetTheirTombstones(Path release) throws IOException {
    OrdersWithTables orders = new OrdersWithTables(pipeline);
    long first = orders.add("A", "ねじ", "座金");
    long second = orders.add("B", "釘");
    pipeline.set("key.field", "no").set("exactly.once.support", "required").start().drain();
    resumeFrom(release, "rows");

    orders.set(first, "ねじ");
    orders.app.delete(second);

    assertThat(OrdersWithTables.story(pipeline.start().run(ROUND)))
        .containsExactly("A", "A/1=ねじ", "-A/2", "-B/1", "-B");
    assertSameMessages(release, "rows", pipeline.topic);
  }

  @ParameterizedTest
  @MethodSource("releases")
  void aLabelStaysWithItsField(Path release) throws IOException {
    SimulatedApp app =
        pipeline.app(
            AppSpec.named("Customers")
                .fields(Field.text("tel").label("電話"), Field.text("fax").label("FAX")));
    app.insert(Map.of("tel", "03", "fax", "06"));
    assertSameMessages(release, "labels", pipeline.set("field.names", "label").start().drain());
    resumeFrom(release, "labels");

    app.form().relabel("tel", "FAX").relabel("fax", "電話");
    app.update(1, Map.of());

    assertThatThrownBy(() -> pipeline.start().run(ROUND))
        .hasMessageContaining("would pass from the field");
  }

  @ParameterizedTest
  @MethodSource("releases")
  void commentsAreNotSentAgainAndGetTheirTombstones(Path release) throws IOException {
    SimulatedApp app = pipeline.app(2);
    app.addComment(1, "確認してください", CommentMention.user("sales-01"));
    app.addComment(2, "済み");
    pipeline.set("comments.enabled", true).start().run(Duration.ofMinutes(40));
    resumeFrom(release, "comments");

    app.deleteComment(1, 1);

    assertThat(pipeline.start().run(Duration.ofHours(2)))
        .map(message -> message.key() + " " + message.value())
        .containsExactly("Struct{_id=1,_comment_id=1} null");
    assertSameMessages(release, "comments", pipeline.topic);
  }

  @ParameterizedTest
  @MethodSource("releases")
  void aCommandedSnapshotGoesOnAndIsNotRunAgain(Path release) throws IOException {
    pipeline.app(6);
    pipeline
        .set("signal.topics", InMemorySignalTopic.NAME)
        .set("signal.kafka.bootstrap.servers", "localhost:1")
        .set("page.size", 2)
        .start()
        .run(Duration.ofSeconds(2));
    pipeline.signals.send("{\"command\": \"snapshot\", \"app\": \"1\", \"query\": \"qty > 1\"}");
    pipeline.signals.awaitRead();
    while (pipeline.topic.size() == 6) {
      pipeline.poll();
    }
    assertThat(story(pipeline.topic)).endsWith("snapshot 2@1", "snapshot 3@1");
    resumeFrom(release, "command");

    pipeline.start();
    pipeline.signals.awaitRead();

    assertThat(SignalsTestBase.story(pipeline.run(ROUND)))
        .containsExactly("snapshot 4@1", "snapshot 5@1", "snapshot 6@1");
  }

  @ParameterizedTest
  @MethodSource("releases")
  void hiddenFieldsAndHeartbeatsKeepTheirShapes(Path release) throws IOException {
    pipeline.app(1).permissions().hideField("qty");

    List<SourceRecord> messages =
        pipeline.set("heartbeat.interval.ms", 60_000).start().run(ROUND).subList(0, 2);

    assertThat(Pipeline.header(messages.get(0), "kintone.unavailable.fields"))
        .isEqualTo("[\"qty\"]");
    assertThat(messages.get(1).topic()).isEqualTo("kintone-heartbeat");
    assertSameMessages(release, "heartbeat", messages);
  }

  @Test
  void theMetricsKeepTheirNames() throws IOException, JMException {
    new OrdersWithTables(pipeline).add("A", "ねじ");
    pipeline
        .set("comments.enabled", true)
        .set("signal.topics", InMemorySignalTopic.NAME)
        .set("signal.kafka.bootstrap.servers", "localhost:1")
        .start()
        .drain();

    List<String> names =
        ReleaseFixtures.metricNames("type=source-metrics,connector=test,task=0,app=1");

    assertThat(names).containsAll(ReleaseFixtures.linesOfEveryRelease("source-metrics.txt", names));
  }

  private void resumeFrom(Path release, String history) throws IOException {
    pipeline.stop();
    Map<Map<String, ?>, Map<String, ?>> offsets = pipeline.offsets.all();
    List<String> today =
        offsets.entrySet().stream()
            .map(
                entry ->
                    new TreeMap<>(Map.of("partition", entry.getKey(), "offset", entry.getValue())))
            .map(entry -> JSON.valueToTree(entry).toString())
            .toList();
    offsets.clear();
    for (String line :
        ReleaseFixtures.lines(release, "histories/" + history + "-offsets.ndjson", today)) {
      Map<String, Map<String, Object>> entry = JSON.readValue(line, new TypeReference<>() {});
      offsets.put(entry.get("partition"), entry.get("offset"));
    }
  }

  /** A later release may add headers. */
  private static void assertSameMessages(Path release, String history, List<SourceRecord> messages)
      throws IOException {
    List<String> today = new ArrayList<>();
    for (SourceRecord message : messages) {
      ObjectNode json = JSON.createObjectNode().put("topic", message.topic());
      ObjectNode headers = json.putObject("headers");
      message.headers().forEach(header -> headers.put(header.key(), header.value().toString()));
      json.set("key", withSchema(message.keySchema(), message.key()));
      json.set("value", withSchema(message.valueSchema(), message.value()));
      today.add(json.toString());
    }
    List<String> released =
        ReleaseFixtures.lines(release, "histories/" + history + "-messages.ndjson", today);

    assertThat(today).hasSameSizeAs(released);
    for (int index = 0; index < today.size(); index++) {
      JsonNode expected = JSON.readTree(released.get(index));
      JsonNode actual = JSON.readTree(today.get(index));
      ((ObjectNode) actual.path("headers"))
          .retain(expected.path("headers").propertyStream().map(Map.Entry::getKey).toList());
      assertThat(actual).isEqualTo(expected);
    }
  }

  private static JsonNode withSchema(Schema schema, Object value) throws IOException {
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(Map.of("replace.null.with.default", false), false);
      byte[] bytes = converter.fromConnectData("topic", schema, value);
      return JSON.readTree(bytes == null ? "null" : new String(bytes, UTF_8));
    }
  }
}
