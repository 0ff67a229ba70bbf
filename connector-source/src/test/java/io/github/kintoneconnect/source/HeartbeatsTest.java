package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.header;
import static io.github.kintoneconnect.source.Pipeline.story;
import static io.github.kintoneconnect.source.Pipeline.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class HeartbeatsTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline().set("heartbeat.interval.ms", 60_000);

  private static List<String> records(List<SourceRecord> messages) {
    return story(
        messages.stream()
            .filter(message -> !header(message, "kintone.op").equals("heartbeat"))
            .toList());
  }

  @Test
  void onlyAnAppThatEmitsNothingSendsHeartbeatsAndTheyCostNoRequest() {
    SimulatedApp quiet = pipeline.app(1);
    SimulatedApp without = pipeline.app(1);
    SimulatedApp busy = pipeline.app(1);
    pipeline
        .set("topic.prefix", "crm")
        .set("kintone.app." + without.id() + ".heartbeat.interval.ms", 0)
        .start()
        .drain();

    for (int poll = 0; poll < 6; poll++) {
      busy.update(1, Map.of());
      pipeline.run(POLL);
    }

    assertThat(pipeline.topic)
        .filteredOn(message -> message.topic().equals("crm-heartbeat"))
        .extracting(message -> ((Struct) message.key()).get("app"))
        .containsExactly(quiet.id(), quiet.id(), quiet.id());
    assertThat(quiet.usage().countedRequests()).isEqualTo(without.usage().countedRequests());
  }

  @Test
  void aStartWithoutASnapshotIsStoredAtOnce() {
    SimulatedApp app = pipeline.app(2);
    pipeline.set("snapshot.mode", "never").start().drain();
    pipeline.stop();

    app.update(1, Map.of());
    app.delete(2);
    pipeline.kintone.clock().advance(Duration.ofHours(1));

    assertThat(records(pipeline.start().drain())).containsExactly("change 1@2", "delete 2");
  }

  @Test
  void heldDeletionsSurviveARestart() {
    SimulatedApp app = pipeline.app(20);
    pipeline.start().drain();
    app.deleteAll();

    pipeline.run(ROUND.plusMinutes(1));

    assertThat(pipeline.offsets.of(app.id())).containsEntry("held_of", 20L);
  }

  @Test
  void aNarrowFilterMovesItsOffsetOn() {
    SimulatedApp app = pipeline.app(2);

    assertThat(records(pipeline.set("kintone.query", "qty > 9").start().run(Duration.ofHours(1))))
        .isEmpty();

    assertThat(Instant.parse((String) pipeline.offsets.of(app.id()).get("since")))
        .isAfter(pipeline.kintone.clock().instant().minus(Duration.ofMinutes(5)));
  }

  @Test
  void anAppThatHasNeverAnsweredSendsNone() {
    pipeline.app(1).startMaintenance();

    assertThat(pipeline.start().run(ROUND)).isEmpty();
  }

  @Test
  void aHeartbeatDoesNotCoverRecordsThatWaitForTheForm() {
    SimulatedApp app = pipeline.app(2);
    pipeline.start().drain();
    app.form().add(Field.text("added"));
    app.update(1, Map.of());
    FaultRule outage = pipeline.kintone.faults().on(call -> !call.isRead()).inject(Fault.html(503));

    List<SourceRecord> heartbeats = pipeline.run(ROUND);
    outage.clear();

    assertThat(heartbeats).isNotEmpty();
    assertThat(records(heartbeats)).isEmpty();
    assertThat(records(pipeline.start().drain())).containsExactly("change 1@2");
  }

  @Test
  void aRefusedHeartbeatDoesNotFailTheTask() {
    pipeline.app(0);
    List<SourceRecord> heartbeats =
        pipeline.set("errors.tolerance", "all").start().run(Duration.ofMinutes(1));

    pipeline.reportUnwritten(heartbeats.get(0));

    assertThat(pipeline.run(Duration.ofMinutes(1))).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "heartbeat.topic, orders",
    "heartbeat.topic, 心拍",
    "kintone.app.ID.heartbeat.interval.ms, -1",
    "kintone.app.ID.max.message.bytes, 1MB",
    "kintone.app.ID.oversized.record.mode, cut"
  })
  void aWrongSettingIsRefusedUnderItsOwnName(String name, String value) {
    SimulatedApp app = pipeline.app(0);
    String setting = name.replace("ID", "" + app.id());
    pipeline.set("kintone.app." + app.id() + ".topic", "orders").set(setting, value);

    assertThatThrownBy(pipeline::start).hasMessageStartingWith(setting + ": ");
  }
}
