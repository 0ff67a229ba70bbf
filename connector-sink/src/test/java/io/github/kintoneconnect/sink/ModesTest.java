package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModesTest extends SinkTestBase {
  private final SimulatedApp app =
      app(
          Field.text("a"),
          Field.number("n"),
          Field.checkBox("tags", "x", "y"),
          Field.table("items", Field.number("qty")));

  @Test
  void insertAddsARecordForEveryEventAndReadsNone() {
    sink(app, "write.mode", "insert", "kintone.update.key", "")
        .send("{'a':'same'}", "{'a':'same'}")
        .drain();

    assertThat(app.size()).isEqualTo(2);
    assertThat(app.usage().countedRequests()).isEqualTo(3);
  }

  @Test
  void insertStopsAtALostResponseAndNamesTheOffsets() {
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.loseResponse());
    FakeWorker sink = sink(app, "write.mode", "insert").send("{'a':'1'}", "{'a':'2'}");

    assertThatThrownBy(sink::drain)
        .hasMessageContainingAll("may or may not have added 2 records", "events-0 offset 0 to 1");
    assertThat(sink.commit().committed()).isZero();
    assertThat(app.size()).isEqualTo(2);
  }

  @Test
  void insertCanBeToldToResend() {
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.loseResponse());
    sink(app, "write.mode", "insert", "insert.lost.response", "resend").send("{'a':'1'}").drain();

    assertThat(app.size()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void updateRejectsAKeyWithoutARecord(boolean canRead) {
    app.insert(Map.of("key", "K"));
    app.apiToken().permit(Permission.EDIT, canRead ? Permission.VIEW : Permission.ADD);
    FakeWorker sink =
        sink(app, "write.mode", " UPDATE ")
            .send("{'key':'new','a':'1'}", "{'key':'K','a':'2'}")
            .drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(app.records()).extracting(record -> record.text("a")).containsExactly("2");
  }

  @Test
  void updateAndDeleteFindARecordById() {
    long first = app.insert(Map.of("key", "A"));
    long second = app.insert(Map.of("key", "B"));
    FakeWorker sink =
        sink(app, "write.mode", "update", "kintone.update.key", "$id", "delete.enabled", "true")
            .send(
                Map.of("$id", first, "key", "renamed"),
                Map.of("_id", first, "a", "1"),
                Map.of("$id", 99, "a", "1"),
                Map.of("$id", "x", "a", "1"))
            .tombstone(Map.of("_id", second))
            .drain();

    assertThat(sink.rejected()).containsExactly(2L, 3L);
    assertThat(app.records())
        .singleElement()
        .satisfies(
            record ->
                assertThat(record.values())
                    .containsEntry("key", "renamed")
                    .containsEntry("a", "1"));
  }

  @Test
  void deletionsAreSkippedAndCountedUnlessEnabled() {
    app.insert(Map.of("key", "K"));
    FakeWorker sink = sink(app).tombstone("K").send("{'key':'K','__deleted':'true'}").drain();

    assertThat(app.size()).isEqualTo(1);
    assertThat(sink.metric("deletes-skipped-total")).isEqualTo(2);
  }

  @Test
  void aStaleEventCannotOverwriteAnEdit() {
    app.insert(Map.of("key", "K"));
    long other = app.insert(Map.of("key", "L"));
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .once()
        .inject(Fault.before(call -> app.update(other, Map.of("a", "edited during the write"))));
    FakeWorker sink =
        sink(app, "expected.revision.field", "rev", "unknown.fields", "reject")
            .send(
                "{'key':'K','a':'1','rev':1}",
                "{'key':'L','a':'1','rev':1}",
                "{'key':'K','a':'stale','rev':1}",
                "{'key':'K','n':2,'rev':2}",
                "{'key':'gone','rev':4}",
                "{'key':'new','rev':null}")
            .drain();

    assertThat(sink.rejected()).containsExactly(1L, 2L, 4L);
    assertThat(sink.letters.get(0).reason()).contains("expects revision 1", "is at revision 2");
    assertThat(app.records())
        .extracting(record -> record.text("a") + record.text("n"))
        .containsExactly("12", "edited during the write", "");
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false"})
  void aReplayedEventIsNotRejectedForTheRevisionThatItRaised(String skipUnchanged) {
    app.insert(Map.of("key", "K"));
    String event = "{'key':'K','a':'1','rev':1}";
    FakeWorker sink =
        sink(app, "expected.revision.field", "rev", "skip.unchanged", skipUnchanged)
            .send(event, event)
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "K").revision()).isEqualTo(2);
  }

  @Test
  void aStaleEventCannotBringBackARecordThatTheTokenCannotLookFor() {
    app.insert(Map.of("key", "K"));
    app.apiToken().permit(Permission.ADD, Permission.EDIT);
    FakeWorker sink =
        sink(app, "expected.revision.field", "rev")
            .send(
                "{'key':'gone','a':'1','rev':4}",
                "{'key':'K','a':'2','rev':1}",
                "{'key':'new','a':'3'}")
            .drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(app.records()).extracting(record -> record.text("a")).containsExactly("2", "3");
  }

  @Test
  void equalValuesInOtherSpellingsCostNoWrite() {
    app.insert(
        Map.of(
            "key", "K", "n", "1.5", "tags", List.of("x", "y"), "items", List.of(Map.of("qty", 2))));
    String event = "{'key':'K','a':null,'n':'1.50','tags':['y','x'],'items':[{'qty':'2.0'}]}";

    sink(app).send(event).drain();
    assertThat(app.usage().writeCalls()).isZero();

    sink(app, "skip.unchanged", "false").send(event).drain();
    assertThat(app.usage().writeCalls()).isEqualTo(1);
  }

  @Test
  void withoutSkippingPlainEventsCostNoRead() {
    sink(app, "skip.unchanged", "false").send("{'key':'K','a':'1'}").drain();

    assertThat(app.size()).isEqualTo(1);
    assertThat(app.usage().countedRequests()).isEqualTo(3);
  }

  @Test
  void aTokenThatCannotReadWritesAndWarnsOnce() {
    app.apiToken().permit(Permission.ADD, Permission.EDIT);
    FakeWorker sink = sink(app);

    String log =
        logOf(
            () ->
                sink.send("{'key':'K','a':'1'}")
                    .drain()
                    .runFor(Duration.ofHours(2))
                    .send("{'key':'K','a':'1'}")
                    .drain());

    assertThat(record(app, "K").revision()).isEqualTo(2);
    assertThat(log).containsOnlyOnce("cannot view records");
  }

  @Test
  void topicsGoToTheirOwnAppsAndOneOutageHoldsUpNoOther() {
    SimulatedApp other =
        kintone.createApp(
            AppSpec.named("Other").guestSpace(5).fields(Field.number("code").unique()));
    FaultRule outage = kintone.faults().on(call -> call.touches(app)).inject(Fault.html(503));
    FakeWorker sink =
        sink(
            app,
            "kintone.topic.shop.items.app",
            Long.toString(other.id()),
            "kintone.topic.shop.items.update.key",
            "code",
            "kintone.topic.shop.items.api.token",
            other.token(),
            "kintone.topic.shop.items.guest.space.id",
            "5");
    sink.send("{'key':'K'}")
        .append("shop.items", null, null, null, Map.of("code", 1))
        .runFor(Duration.ofMinutes(1));

    assertThat(other.size()).isEqualTo(1);
    assertThat(sink.committed("shop.items")).isEqualTo(1);
    assertThat(sink.committed()).isZero();
    outage.clear();
    sink.drain();
    assertThat(app.size()).isEqualTo(1);
  }

  @Test
  void tasksAndTopicsShareAnAppsBudget() {
    FakeWorker sink =
        sink(
            app,
            "kintone.daily.request.budget",
            "80",
            "kintone.topic.second.api.token",
            app.newToken(Permission.values()).value());
    KintoneSinkConnector connector = new KintoneSinkConnector();
    connector.start(sink.settings);
    sink.settings.putAll(connector.taskConfigs(2).get(0));
    for (int i = 0; i < 6_000; i++) {
      sink.append(
          i % 2 == 0 ? FakeWorker.TOPIC : "second", null, null, null, Map.of("key", "K" + i));
    }

    assertThat(logOf(sink::drain)).contains("Slowing down");
    assertThat(app.size()).isEqualTo(6_000);
    assertThat(app.requestsByDay().values())
        .hasSizeGreaterThan(1)
        .allSatisfy(requests -> assertThat(requests).isLessThanOrEqualTo(40));
  }
}
