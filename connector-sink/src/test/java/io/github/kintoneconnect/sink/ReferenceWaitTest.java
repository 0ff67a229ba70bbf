package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReferenceWaitTest extends RowTestBase {
  private static final String WAIT = "reference.wait.ms";

  @Test
  void aRowWaitsForItsRecordAndNothingIsCommittedPastIt() {
    order("old");
    FakeWorker sink =
        rows("line", WAIT, "600000")
            .send("{'key':'old','line':1}", "{'key':'late','line':1}", "{'key':'old','line':2}");

    sink.runFor(Duration.ofMinutes(1));
    assertThat(sink.committed()).isEqualTo(1);
    assertThat(column("old", "line")).containsExactly("1");
    assertThat(
            List.of(
                "waiting-events", "waiting-partitions", "buffered-events", "reference-waits-total"))
        .map(sink::metric)
        .containsExactly(2L, 1L, 2L, 1L);
    order("late");
    sink.runFor(Duration.ofSeconds(31));

    assertThat(sink.committed()).isEqualTo(3);
    assertThat(column("late", "line")).containsExactly("1");
    assertThat(column("old", "line")).containsExactly("1", "2");
    assertThat(sink.metric("waiting-events")).isZero();
  }

  @Test
  void aRecordThatTheTaskItselfAddsEndsTheWaitAtOnce() {
    FakeWorker sink =
        rows("line", WAIT, "86400000").send("{'key':'K','line':1}").runFor(Duration.ofHours(2));

    sendTo(sink, ORDERS, "{'key':'K','note':'n'}").runFor(Duration.ofMillis(1_100));

    assertThat(column("K", "line")).containsExactly("1");
  }

  @Test
  void orphansWaitTogetherAndAreRejectedAtTheLimit() {
    order("K");
    FakeWorker sink = rows("line", WAIT, "60000");
    IntStream.range(0, 300).forEach(i -> sink.send("{'key':'none" + i + "','line':1}"));
    sink.send("{'key':'K','line':1}");

    sink.runFor(Duration.ofSeconds(60));
    assertThat(sink.letters).isEmpty();
    sink.runFor(Duration.ofSeconds(3));

    assertThat(sink.letters)
        .hasSize(300)
        .allMatch(letter -> letter.reason().contains("after a wait of 60000 ms"));
    assertThat(sink.committed()).isEqualTo(301);
    assertThat(column("K", "line")).containsExactly("1");
  }

  @Test
  void anHourOfWaitingTakesFewRequestsAndBoundedMemoryAndOtherPartitionsGoOn() {
    order("K");
    FakeWorker sink =
        rows(
            "line",
            WAIT,
            "86400000",
            "kintone.topic.more.table",
            "items",
            "kintone.topic.more.table.key",
            "line");
    IntStream.range(0, 20_000).forEach(i -> sink.send("{'key':'none" + i + "','line':1}"));

    sink.runFor(Duration.ofHours(1));
    assertThat(app.usage().countedRequests()).isLessThan(60);
    assertThat(sink.metric("buffered-events")).isLessThanOrEqualTo(4_500);
    sendTo(sink, "more", "{'key':'K','line':1}").runFor(Duration.ofSeconds(2));

    assertThat(sink.paused).containsExactly(new TopicPartition(FakeWorker.TOPIC, 0));
    assertThat(sink.committed("more")).isEqualTo(1);
    assertThat(sink.committed()).isZero();
  }

  @Test
  void aBacklogOfRowsDoesNotStarveTheirRecordsHoweverSmallTheBuffer() {
    FakeWorker sink = rows("line", WAIT, "60000", "buffer.max.bytes", "200000");
    IntStream.range(0, 3_000)
        .forEach(i -> sink.send("{'key':'K" + i / 3 + "','line':" + i % 3 + "}"));
    sink.runFor(Duration.ofSeconds(5));
    IntStream.range(0, 1_000).forEach(i -> sendTo(sink, ORDERS, "{'key':'K" + i + "','note':'n'}"));

    sink.drain();

    assertThat(sink.letters).isEmpty();
    assertThat(app.records()).hasSize(1_000).allMatch(record -> record.rows("items").size() == 3);
  }

  @Test
  void whenSeveralPartitionsWaitWithTooManyBytesTheirRouteIsPausedButNotTheRecords() {
    order("old");
    FakeWorker sink = rows("line", WAIT, "3600000", "buffer.max.bytes", "20000");
    for (String topic : List.of("second", "third")) {
      sink.settings.put("kintone.topic." + topic + ".table", "items");
      sink.settings.put("kintone.topic." + topic + ".table.key", "line");
    }
    String large = "{'key':'K','line':1,'item':'" + "x".repeat(30_000) + "'}";
    sendTo(sink, ORDERS, "{'key':'old','note':'n'}");
    sendTo(sink, "third", "{'key':'old','line':1}");

    sink.send(large).runFor(Duration.ofSeconds(5));
    assertThat(sink.paused).map(TopicPartition::topic).containsExactly("events");
    sendTo(sink, "second", large).runFor(Duration.ofSeconds(5));
    assertThat(sink.paused)
        .map(TopicPartition::topic)
        .containsExactlyInAnyOrder("events", "second", "third");
    sendTo(sink, ORDERS, "{'key':'K','note':'n'}").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(sink.paused).isEmpty();
  }

  @Test
  void aRowOfARecordThatIsAlreadyDeletedDoesNotWaitIfItIsRemovedLater() {
    FakeWorker sink =
        rows("line", WAIT, "3600000").send("{'key':'K','line':1}").runFor(Duration.ofSeconds(2));

    sink.tombstone(Map.of("key", "K", "line", 1)).runFor(Duration.ofSeconds(5));

    assertThat(sink.committed()).isEqualTo(2);
    assertThat(sink.letters).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"upsert", "insert"})
  void aRecordWaitsForALookupValueThatAnotherTopicBrings(String mode) {
    SimulatedApp orders = app(lookup());
    FakeWorker sink =
        sink(
            orders,
            WAIT,
            "600000",
            "kintone.topic.events.write.mode",
            mode,
            "kintone.topic.customers.app",
            Long.toString(customers.id()),
            "kintone.topic.customers.update.key",
            "code");

    sink.send("{'key':'A','customer':'C-1'}", "{'key':'B','customer':'new'}", "{'key':'C'}")
        .runFor(Duration.ofMinutes(5));
    assertThat(sink.committed()).isEqualTo(1);
    assertThat(orders.usage().rollbacks()).isEqualTo(1);
    sendTo(sink, "customers", "{'code':'new','name':'新規'}").runFor(Duration.ofMillis(1_100));

    assertThat(orders.records())
        .map(record -> record.text("customer"))
        .containsExactlyInAnyOrder("C-1", "new", "");
    assertThat(sink.committed()).isEqualTo(3);
  }

  @Test
  void aLookupValueThatArrivesJustAfterTheRefusalIsNotRejected() {
    order("K");
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .once()
        .inject(Fault.after(call -> customers.insert(Map.of("code", "new"))));

    FakeWorker sink =
        rows("line", WAIT, "60000").send("{'key':'K','line':1,'customer':'new'}").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(column("K", "customer")).containsExactly("new");
  }

  @Test
  void aRecordThatLooksUpItsOwnAppLetsTheAwaitedOnePassAndTheDryRunAgrees() {
    SimulatedApp staff = app(Field.text("name"));
    staff.form().add(Field.lookup("boss", staff, "key"));
    String[] events = {
      "{'key':'A','boss':'B'}",
      "{'key':'A','name':'later'}",
      "{'key':'B','boss':'C'}",
      "{'key':'C'}",
      "{'key':'D','boss':'none'}"
    };
    FakeWorker sink = sink(staff, WAIT, "60000");

    assertThat(dryRun(sink, events))
        .map(outcome -> outcome.action().name())
        .containsExactly("INSERT", "UPDATE", "INSERT", "INSERT", "REJECT");
    sink.send((Object[]) events).runFor(Duration.ofSeconds(5));
    assertThat(record(staff, "A").values())
        .containsEntry("boss", "B")
        .containsEntry("name", "later");
    assertThat(sink.committed()).isEqualTo(4);

    assertThat(sink.drain().rejected()).containsExactly(4L);
  }

  @Test
  void aWaitBeginsAnewAfterARebalanceOrACrashAndLosesNothing() {
    FakeWorker sink =
        rows("line", WAIT, "60000").send("{'key':'K','line':1}").runFor(Duration.ofSeconds(50));

    sink.loseAndRegainPartitions();
    sink.runFor(Duration.ofSeconds(50));
    assertThat(sink.metric("waiting-events")).isEqualTo(1);
    sink.crash().runFor(Duration.ofSeconds(50));
    order("K");

    assertThat(sink.drain().letters).isEmpty();
    assertThat(column("K", "line")).containsExactly("1");
  }

  @Test
  void aRecordThatCameDuringAnOutageIsWrittenBeforeItsRowGivesUp() {
    FakeWorker sink =
        rows("line", WAIT, "10000").send("{'key':'K','line':1}").runFor(Duration.ofSeconds(2));
    FaultRule outage = kintone.faults().onAnyCall().inject(Fault.html(503));
    sink.runFor(Duration.ofSeconds(3));
    sendTo(sink, ORDERS, "{'key':'K','note':'n'}").runFor(Duration.ofMinutes(5));

    outage.clear();

    assertThat(sink.drain().letters).isEmpty();
  }

  @Test
  void withoutErrorToleranceTheTaskFailsOnlyAtTheLimit() {
    FakeWorker sink =
        rows("line", WAIT, "60000", "errors.tolerance", "none")
            .send("{'key':'K','line':1}")
            .runFor(Duration.ofSeconds(59));

    assertThatThrownBy(sink::drain).rootCause().hasMessageContaining("No record has this key");
  }

  @Test
  void recordsThatLookUpLaterOnesAreNotRejectedForTheTimeSpentBehindABadEvent() {
    SimulatedApp staff = app(lookup());
    staff.form().add(Field.lookup("boss", staff, "key"));
    String[] events = {
      "{'key':'bad','customer':'none'}",
      "{'key':'A','boss':'B'}",
      "{'key':'B','boss':'C'}",
      "{'key':'C'}",
      "{'key':'X','boss':'Y'}",
      "{'key':'Y','boss':'X'}",
      "{'key':'Y','boss':'X'}"
    };
    FakeWorker sink = sink(staff, WAIT, "60000");

    assertThat(dryRun(sink, events))
        .map(outcome -> outcome.action().name())
        .containsExactly("REJECT", "INSERT", "INSERT", "INSERT", "REJECT", "REJECT", "REJECT");
    assertThat(sink.send((Object[]) events).drain().rejected())
        .containsExactlyInAnyOrder(0L, 4L, 5L, 6L);
    assertThat(record(staff, "A").text("boss")).isEqualTo("B");
  }
}
