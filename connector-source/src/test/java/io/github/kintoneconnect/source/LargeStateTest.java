package io.github.kintoneconnect.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.source.keys.KeyOwner;
import io.github.kintoneconnect.source.keys.KeyOwnerList;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.offset.StoredOffset;
import io.github.kintoneconnect.source.plan.StartingPoint;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.LongStream;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An app with more business keys than one offset holds. */
class LargeStateTest {
  private static final int RECORDS = 30_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  @RegisterExtension
  final Pipeline pipeline =
      new Pipeline().set("key.field", "uuid").set("kintone.daily.request.budget", 0);

  private final SimulatedApp app =
      pipeline.app(AppSpec.named("Devices").fields(Field.text("uuid").unique()));

  @BeforeEach
  void seed() {
    app.seed(RECORDS, index -> Map.of("uuid", uuid(index + 1)));
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));
  }

  private static String uuid(long id) {
    return UUID.nameUUIDFromBytes(Long.toString(id).getBytes(UTF_8)).toString();
  }

  private static int bytes(Map<String, ?> offset) {
    return JSON.valueToTree(offset).toString().length();
  }

  private static List<Object> keys(List<SourceRecord> messages) {
    return messages.stream().map(message -> ((Struct) message.key()).get("uuid")).toList();
  }

  private void assertDeletionsHaveTheirKeys() {
    pipeline.stop();
    app.delete(1, 15_000, RECORDS);
    assertThat(keys(pipeline.start().run(Pipeline.ROUND)))
        .containsExactly(uuid(1), uuid(15_000), uuid(RECORDS));
  }

  @Test
  void everyKeyIsKeptAndOneEditWritesOneSegment() {
    assertThat(pipeline.start().run(Duration.ZERO, 12_345)).hasSize(RECORDS);
    assertThat(pipeline.offsets.all().values())
        .hasSizeGreaterThan(8)
        .allMatch(offset -> bytes(offset) < 120_000);
    assertThat(pipeline.metric(app, "state-segments")).isBetween(9L, 15L);

    app.update(2, Map.of("uuid", "new"));
    List<SourceRecord> edit = pipeline.run(Pipeline.POLL);

    assertThat(keys(edit)).containsExactly(uuid(2), "new");
    assertThat(edit.stream().map(SourceRecord::sourcePartition).distinct()).hasSize(1);
    assertDeletionsHaveTheirKeys();
  }

  @Test
  void aSegmentThatWasNotStoredIsReadAgain() {
    pipeline.start().drain();
    pipeline.offsets.all().remove(Map.of("app", "1", "segment", "8"));

    assertThat(pipeline.start().drain()).hasSizeBetween(5_000, 15_000);
    assertThat(pipeline.log()).contains("stored only in part");
    assertDeletionsHaveTheirKeys();
  }

  @Test
  void aLaterSegmentDoesNotPassTheMessagesThatWereOnTheirWayBeforeARefusedOne() {
    pipeline.set("errors.tolerance", "all").start();
    Map<Object, List<SourceRecord>> bySegment = new HashMap<>();
    while (!bySegment.containsKey("2")) {
      for (SourceRecord message : pipeline.take()) {
        assertThat(message.sourceOffset()).isNotNull();
        bySegment
            .computeIfAbsent(message.sourcePartition().get("segment"), none -> new ArrayList<>())
            .add(message);
      }
    }

    bySegment.get(null).forEach(pipeline.offsets::acknowledge);
    pipeline.reportUnwritten(bySegment.get("1").get(20));
    bySegment.get("2").forEach(pipeline.offsets::acknowledge);

    assertThat(pipeline.start().take().get(0).key()).isEqualTo(bySegment.get("1").get(0).key());
  }

  @Test
  void keysThatAreListedWithoutMessagesAreStoredByHeartbeats() {
    pipeline.offsets.set(app.id(), Map.of("since", pipeline.kintone.clock().instant().toString()));

    assertThat(pipeline.start().drain())
        .hasSizeBetween(1, 5)
        .allMatch(message -> message.topic().equals("kintone-heartbeat"));
    app.insert(Map.of("uuid", "new"));
    assertThat(keys(pipeline.run(Pipeline.POLL))).containsExactly("new");

    assertThat(pipeline.offsets.all().values()).allMatch(offset -> bytes(offset) < 500_000);
    assertDeletionsHaveTheirKeys();
  }

  @Test
  void theAppsOwnOffsetResetsItsSegmentsWhichCanBeCopiedButNotEdited() {
    pipeline.start().drain();
    pipeline.stop();
    KintoneSourceConnector connector = new KintoneSourceConnector();
    Map<String, Object> edited = pipeline.offsets.of(app.id());
    edited.put("since", "2026-01-01T00:00:00Z");

    assertThat(connector.alterOffsets(pipeline.settings, pipeline.offsets.all())).isTrue();
    assertThatThrownBy(
            () -> connector.alterOffsets(pipeline.settings, Map.of(Map.of("app", "1"), edited)))
        .hasMessageContaining("cannot be edited by hand");
    assertThatThrownBy(
            () ->
                connector.alterOffsets(
                    pipeline.settings,
                    Map.of(
                        Map.of("app", "1", "segment", "1"),
                        Map.of("since", "2026-01-01T00:00:00Z"))))
        .hasMessageContaining("cannot be written by hand");

    pipeline.offsets.set(app.id(), null);
    assertThat(pipeline.start().run(Duration.ZERO, 4_000)).hasSize(RECORDS);
  }

  @Test
  void theFullestOffsetOfFormat1MigratesWithItsNextMessage() {
    app.delete(LongStream.rangeClosed(22_001, RECORDS - 1).toArray());
    List<SourceRecord> snapshot = pipeline.start().drain();
    StoredOffset end = OffsetFormat.read(1, snapshot.get(snapshot.size() - 1).sourceOffset());
    pipeline.offsets.all().clear();
    pipeline.offsets.set(
        app.id(),
        OffsetFormat.write(
            ((StartingPoint.Stored) end.startingPoint()).position(),
            new KeyOwnerList(
                "uuid", app.ids().stream().map(id -> new KeyOwner(id, uuid(id), 0)).toList()),
            end.usage().orElseThrow()));

    app.insert(Map.of("uuid", "first"));
    assertThat(keys(pipeline.start().drain())).containsExactly("first");
    assertThat(pipeline.offsets.of(app.id())).containsEntry("version", 2);
    app.insert(Map.of("uuid", "second"));

    assertThat(bytes(pipeline.run(Pipeline.POLL).get(0).sourceOffset())).isLessThan(2_000);
    assertDeletionsHaveTheirKeys();
  }

  @Test
  void aLongRunOfDroppedMessagesIsStoredByAHeartbeat() {
    pipeline.set("transforms", "drop").start();
    int dropped = 0;
    while (dropped < RECORDS) {
      for (SourceRecord message : pipeline.take()) {
        if (message.topic().equals("kintone-heartbeat")) {
          pipeline.offsets.acknowledge(message);
        } else {
          dropped++;
        }
      }
    }
    app.insert(Map.of("uuid", "kept"));
    assertThat(keys(pipeline.run(Pipeline.POLL))).containsExactly("kept");

    assertDeletionsHaveTheirKeys();
  }

  @Test
  void ifHeartbeatsAreDroppedTooTheTaskFailsBeforeItsOffsetOutgrowsKafka() {
    pipeline.set("transforms", "drop").start();

    assertThatThrownBy(
            () -> {
              int dropped = 0;
              while (dropped < RECORDS) {
                dropped += pipeline.take().size();
              }
            })
        .hasMessageContainingAll("cannot be stored", "heartbeat.topic");
  }
}
