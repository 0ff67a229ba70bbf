package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Attachment;
import io.github.kintoneconnect.simulator.Fault;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableRowsTest extends RowTestBase {
  private static final Attachment QUOTE = Attachment.text("見積書.txt", "内容");

  @Test
  void aRowIsAddedChangedAndRemovedWhileTheOthersKeepTheirIdsOrderFilesAndCopies() {
    long id = order("K", "a", "b", "c");
    app.table(id, "items").update(0, Map.of("scan", List.of(QUOTE), "customer", "C-1"));
    app.table(id, "items").update(2, Map.of("scan", List.of(QUOTE), "qty", 7));
    customers.update(customers.find("code", "C-1").orElseThrow().id(), Map.of("name", "新社名"));
    List<Map<String, Object>> before = record(app, "K").rows("items");

    FakeWorker sink =
        rows("line")
            .send("{'key':'K','line':'3.0','item':'changed'}", "{'key':'K','line':4,'item':'new'}")
            .tombstone(Map.of("key", "K", "line", 2))
            .drain();

    assertThat(column("K", "item")).containsExactly("a", "changed", "new");
    assertThat(column("K", "qty")).containsExactly("1", "7", "1");
    assertThat(column("K", "scan")).containsExactly(List.of(QUOTE), List.of(QUOTE), List.of());
    assertThat(record(app, "K").rows("items").get(0)).isEqualTo(before.get(0));
    assertThat(column("K", "$id").get(1)).isEqualTo(before.get(2).get("$id"));
    assertThat(app.usage().recordsWritten()).isEqualTo(1);
    assertThat(List.of(sink.metric("written-total"), sink.metric("deleted-total")))
        .containsExactly(2L, 1L);
  }

  @Test
  void aPersonWhoSavesBetweenTheReadAndTheWriteLosesNothingHoweverOftenTheyDoIt() {
    long id = order("K", "a");
    AtomicInteger saves = new AtomicInteger(100);
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .times(6)
        .inject(
            Fault.before(
                call -> app.table(id, "items").add(Map.of("line", saves.incrementAndGet()))));

    FakeWorker sink = rows("line").send("{'key':'K','line':2}").drain();

    assertThat(column("K", "line"))
        .containsExactly("1", "101", "102", "103", "104", "105", "106", "2");
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void aRecordThatIsDeletedBetweenTheReadAndTheWriteIsNotAddedAgain() {
    long id = order("K", "a");
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.before(call -> app.delete(id)));

    FakeWorker sink = rows("line").send("{'key':'K','line':2}").drain();

    assertThat(app.size()).isZero();
    assertThat(sink.letters)
        .singleElement()
        .extracting(FakeWorker.Letter::reason)
        .asString()
        .contains("No record has this key", "\"2\" in \"line\"", "reference.wait.ms");
  }

  @ParameterizedTest
  @ValueSource(strings = {"line", "_row"})
  void aReplayWritesNothing(String rowKey) {
    order("K");
    FakeWorker sink =
        rows(rowKey)
            .send(
                "{'key':'K','_row':1,'line':1,'item':'a'}",
                "{'key':'K','_row':2,'line':2,'item':'b'}")
            .send("{'key':'K','_row':1,'line':1,'item':'A'}")
            .tombstone(Map.of("key", "K", "_row", 2, "line", 2))
            .send("{'key':'K','_row':2,'line':2,'item':'B'}")
            .drain();
    long revision = record(app, "K").revision();

    sink.regainAt(0);
    sink.drain();

    assertThat(column("K", "item")).containsExactly("A", "B");
    assertThat(record(app, "K").revision()).isEqualTo(revision);
  }

  @Test
  void aLostResponseAddsNoRowTwice() {
    order("K");
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.loseResponse());

    rows("line").send("{'key':'K','line':1}", "{'key':'K','line':2}").drain();

    assertThat(column("K", "line")).containsExactly("1", "2");
    assertThat(app.usage().recordsWritten()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void twoHundredOrdersAndSixHundredLinesTakeAFewRequestsWhicheverComeFirst(boolean linesFirst) {
    FakeWorker sink = rows("line", "reference.wait.ms", "60000");
    IntStream.range(0, 600)
        .forEach(i -> sink.send("{'key':'K" + i % 200 + "','line':" + i / 200 + "}"));
    if (linesFirst) {
      sink.runFor(Duration.ofSeconds(30));
    }
    IntStream.range(0, 200).forEach(i -> sendTo(sink, ORDERS, "{'key':'K" + i + "','note':'n'}"));

    sink.drain();

    assertThat(app.records()).hasSize(200).allMatch(record -> record.rows("items").size() == 3);
    assertThat(sink.letters).isEmpty();
    assertThat(app.usage().countedRequests()).isEqualTo(linesFirst ? 16 : 10);
  }

  @Test
  void aRowGoesAfterTheRecordThatCameWithItEvenWithoutAWait() {
    FakeWorker sink = rows("line").send("{'key':'K','line':1}");

    sendTo(sink, ORDERS, "{'key':'K','note':'n'}").drain();

    assertThat(column("K", "line")).containsExactly("1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'key':'K','line':2,'qty':'many'}       | Field "qty"
      {'key':'K','line':2,'owner':['nobody']} | GAIA_IL26
      {'key':'K','line':1,'owner':['nobody']} | GAIA_IL26
      {'key':'K','line':2,'customer':'none'}  | "none" is not in app
      {'key':'K','item':'x'}                  | holds the row key "line"
      {'key':'K','line':null,'item':'x'}      | The row key "line" is empty
      {'key':'K','line':1.000001,'item':'x'}  | could match another row
      {'line':2,'item':'x'}                   | holds the key "key"
      {'key':'other','line':2}                | No record has this key
      {'key':'K','note':'x'}                  | "note" is not a column
      """)
  void aBadRowCostsOnlyItsOwnEvent(String bad, String reason) {
    order("K");

    FakeWorker sink =
        rows("line")
            .send(
                "{'key':'K','line':1,'item':'a'}",
                bad,
                "{'key':'K','line':1,'owner':[]}",
                "{'key':'K','line':3,'item':'c'}")
            .drain();

    assertThat(column("K", "item")).containsExactly("a", "c");
    assertThat(sink.rejected()).containsExactly(1L);
    assertThat(sink.letters.get(0).reason()).contains(reason);
  }

  @Test
  void aRecordThatIsDeletedAndAddedAgainGetsTheRowsThatCameWithItAndAWarning() {
    order("K", "old");
    FakeWorker sink =
        rows("line")
            .tombstone(Map.of("key", "K", "line", 1))
            .send("{'key':'K','line':2,'item':'new'}");
    sendTo(sink.append(ORDERS, null, "K", null, null), ORDERS, "{'key':'K','note':'again'}");

    assertThat(logOf(sink::drain)).contains("deleted and added again with the same key");
    assertThat(column("K", "item")).containsExactly("new");
  }

  @Test
  void inABacklogOlderRecordsGoFirstAlthoughTheyAreReadLater() {
    order("K");
    Deque<Runnable> writes = new ArrayDeque<>();
    FakeWorker sink = rows("line");
    sink.executor = writes::add;
    sink.timestamps = true;
    sink.send("{'key':'K','line':1}").runFor(Duration.ofSeconds(2));
    sendTo(sink, ORDERS, "{'key':'late','note':'n'}").paused.add(new TopicPartition(ORDERS, 0));
    sink.send("{'key':'late','line':1}").runFor(Duration.ofSeconds(2));
    sink.paused.clear();
    sink.poll();

    while (!writes.isEmpty()) {
      writes.remove().run();
      sink.poll();
    }

    assertThat(sink.letters).isEmpty();
    assertThat(column("late", "line")).containsExactly("1");
  }

  @Test
  void aRowKeyThatTwoStoredRowsShareChangesNeither() {
    app.table(order("K", "a"), "items").add(Map.of("line", 1, "item", "copy"));

    FakeWorker sink =
        rows("line")
            .send("{'key':'K','line':1,'item':'x'}")
            .tombstone(Map.of("key", "K", "line", 1))
            .drain();

    assertThat(column("K", "item")).containsExactly("a", "copy");
    assertThat(sink.letters)
        .hasSize(2)
        .allMatch(letter -> letter.reason().contains("2 rows have \"1\" in \"line\""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"items", "line"})
  void aTableWhoseRowsCannotBeSeenIsNotWritten(String hidden) {
    order("K", "a");
    app.permissions().hideField(hidden);

    FakeWorker sink = rows("line").send("{'key':'K','line':1,'item':'x'}").drain();

    assertThat(app.usage().writeCalls()).isZero();
    assertThat(sink.letters.get(0).reason()).contains("may not view the table");
  }

  @Test
  void aColumnThatMayNotBeEditedDoesNotStopTheOthers() {
    order("K", "a", "b");
    app.permissions().denyFieldEdit("qty");

    rows("line").send("{'key':'K','line':2,'item':'B','qty':1}").drain();

    assertThat(column("K", "item")).containsExactly("a", "B");
  }

  @Test
  void aLockedRecordCostsOnlyItsOwnRows() {
    order("locked", "a");
    order("open", "a");
    app.permissions().denyEdit(record -> record.text("key").equals("locked"));

    FakeWorker sink =
        rows("line")
            .tombstone(Map.of("key", "locked", "line", 1))
            .send("{'key':'open','line':2}")
            .drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(column("open", "line")).containsExactly("1", "2");
  }

  @Test
  void aTombstoneRemovesNoRowUnlessDeletesAreEnabledAndNeverTheRecord() {
    order("K", "a");

    FakeWorker off =
        rows("line", "delete.enabled", "false").tombstone(Map.of("key", "K", "line", 1)).drain();
    FakeWorker on = rows("line").tombstone("K").tombstone(Map.of("key", "gone", "line", 1)).drain();

    assertThat(column("K", "item")).containsExactly("a");
    assertThat(off.metric("deletes-skipped-total")).isEqualTo(1);
    assertThat(on.rejected()).containsExactly(0L);
  }

  @Test
  void aDebeziumDeleteFindsItsRecordInTheRowBeforeAndItsTombstoneIsSkipped() {
    order("K", "a", "b");
    String delete =
        "{\"op\":\"d\",\"before\":{\"id\":1,\"order_id\":\"K\"},\"after\":null,\"source\":{\"connector\":\"postgresql\"},\"ts_ms\":1}";

    FakeWorker sink =
        rows("line", "field.renames", "id:line", "update.key.from", "order_id")
            .append(FakeWorker.TOPIC, null, Map.of("id", 1), null, delete)
            .tombstone(Map.of("id", 1))
            .drain();

    assertThat(column("K", "item")).containsExactly("b");
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void labelsNullsAndKeysInTheMessageKeyWorkForRowsToo() {
    order("K", "a");

    rows(
            "行番号",
            "kintone.topic.events.table",
            "明細",
            "field.names",
            "label",
            "null.handling.mode",
            "ignore")
        .append(
            FakeWorker.TOPIC, null, Map.of("key", "K", "行番号", 1), null, "{\"item\":null,\"qty\":5}")
        .append(FakeWorker.TOPIC, null, Map.of("key", "K", "行番号", 2), null, "{\"qty\":6}")
        .drain();

    assertThat(column("K", "line")).containsExactly("1", "2");
    assertThat(column("K", "item")).containsExactly("a", "");
    assertThat(column("K", "qty")).containsExactly("5", "6");
  }

  @Test
  void aRowsFileIsUploadedOnce() {
    order("K", "a");
    Map<String, Object> row =
        Map.of(
            "key",
            "K",
            "line",
            1,
            "scan",
            List.of(
                Map.of(
                    "name",
                    QUOTE.name(),
                    "contentType",
                    QUOTE.contentType(),
                    "content",
                    QUOTE.content())));

    rows("line", "attachments.enabled", "true").send(row).drain().send(row).drain();

    assertThat(column("K", "scan")).containsExactly(List.of(QUOTE));
    assertThat(app.usage().recordsWritten()).isEqualTo(1);
  }

  @Test
  void aFullTableRejectsOneMoreRowAndStillTakesChanges() {
    order("K", Collections.nCopies(5_000, "a").toArray(String[]::new));

    FakeWorker sink =
        rows("line").send("{'key':'K','line':0}", "{'key':'K','line':1,'item':'A'}").drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(column("K", "item")).hasSize(5_000).startsWith("A", "a");
  }

  @Test
  void aTableThatLeavesTheFormStopsTheTaskAndKeepsItsEvents() {
    order("K", "a");
    FakeWorker sink = rows("line").send("{'key':'K','line':2}").drain();
    app.form().rename("items", "items2");

    assertThatThrownBy(() -> sink.send("{'key':'K','line':3}").drain())
        .hasMessageContaining("has no table \"items\". Did you mean \"items2\"?");
    assertThat(sink.letters).isEmpty();
  }
}
