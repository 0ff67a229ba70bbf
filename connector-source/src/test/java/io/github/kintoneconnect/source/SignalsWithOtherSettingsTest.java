package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;

class SignalsWithOtherSettingsTest extends SignalsTestBase {
  private static final String SNAPSHOT = "{'command':'snapshot','app':'APP'}";

  @Test
  void aSnapshotSendsTheRowsOfTablesAgain() {
    SimulatedApp app =
        pipeline.app(AppSpec.named("Orders").fields(Field.table("lines", Field.text("item"))));
    app.insert(Map.of("lines", List.of(Map.of("item", "a"), Map.of("item", "b"))));
    pipeline.set("table.topics", true).start().drain();

    send(app, SNAPSHOT);

    assertThat(messages(SOON))
        .map(message -> Pipeline.header(message, "kintone.op") + " " + message.topic())
        .containsExactly(
            "snapshot kintone.1", "snapshot kintone.1.lines", "snapshot kintone.1.lines");
  }

  @Test
  void aWebhookDeletesABusinessKeyUnlessANewRecordHasTakenItOver() {
    pipeline.set("key.field", "no").set("key.takeover.mode", "update");
    SimulatedApp app = pipeline.app(AppSpec.named("Orders").fields(Field.text("no").unique()));
    app.insert(Map.of("no", "A"));
    app.insert(Map.of("no", "B"));
    pipeline.start().drain();
    app.addWebhook(signals::send);

    app.delete(1);
    app.withoutWebhooks().insert(Map.of("no", "A"));
    app.delete(2);

    assertThat(messages(SOON))
        .map(it -> Pipeline.header(it, "kintone.op") + " " + ((Struct) it.key()).get("no"))
        .containsExactly("change A", "delete B");
  }

  @Test
  void aSnapshotMayAskForAFieldThatWasJustAdded() {
    SimulatedApp app = started(2);
    app.form().add(Field.number("rank"));
    app.updateSilently(2, Map.of("rank", 1));

    send(app, "{'command':'snapshot','app':'APP','query':'rank = 1'}");

    assertThat(run(SOON)).containsExactly("snapshot 2@1");
  }

  @Test
  void aSnapshotEndsEvenIfPollsAloneUseUpTheBudget() {
    pipeline.set("poll.interval.ms", 1_000).set("page.size", 5);
    SimulatedApp app = started(20);
    pipeline.set("kintone.daily.request.budget", 2_000).start();
    run(Duration.ofMinutes(20));
    assertThat(pipeline.metric(app, "budget-slowed")).isEqualTo(1);

    send(app, SNAPSHOT);

    assertThat(run(Duration.ofHours(1))).hasSize(20);
  }

  @Test
  void anAppWithItsOwnTopicsTakesNoCommandFromOthers() {
    SimulatedApp other = pipeline.app(1);
    pipeline.set("kintone.app." + other.id() + ".signal.topics", "elsewhere");
    SimulatedApp app = started(2);

    send(other, SNAPSHOT);
    send(app, SNAPSHOT);

    assertThat(messages(SOON)).map(SourceRecord::topic).containsExactly("kintone.2", "kintone.2");
    assertThat(pipeline.metric(other, "signal-topic-unreadable")).isEqualTo(1);
    assertThat(pipeline.metric(app, "signal-topic-unreadable")).isZero();
  }

  @Test
  void transformsMeetNoHeartbeatThatWasNotAskedFor() {
    pipeline.set("transforms", "key");
    SimulatedApp app = started(2);

    send(app, "{'command':'snapshot','app':'APP','query':'qty = 0'}");

    assertThat(messages(SOON)).isEmpty();
    assertThat(pipeline.log()).contains("A snapshot command for app 1 has read its last page");
  }

  @Test
  void damagedProgressFailsTheTaskAndResetsNothing() {
    SimulatedApp app = started(2);
    Map<String, Object> offset = new HashMap<>(pipeline.offsets.of(app.id()));
    offset.put("signals", "{\"next\": 3}");
    pipeline.offsets.set(app.id(), offset);

    assertThatThrownBy(pipeline::start)
        .isInstanceOf(ConnectException.class)
        .hasMessageContaining("\"signals\" is damaged");
  }

  private List<SourceRecord> messages(Duration time) {
    signals.awaitRead();
    return pipeline.run(time);
  }
}
