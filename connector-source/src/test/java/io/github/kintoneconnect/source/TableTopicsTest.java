package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.OrdersWithTables.story;
import static io.github.kintoneconnect.source.Pipeline.POLL;
import static io.github.kintoneconnect.source.Pipeline.ROUND;
import static io.github.kintoneconnect.source.Pipeline.header;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.common.names.AvroNames;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTopicsTest {
  private static final Duration FORM_CHECK = Duration.ofMinutes(12);

  @RegisterExtension final Pipeline pipeline = new Pipeline();
  private final OrdersWithTables orders = new OrdersWithTables(pipeline);
  private final SimulatedApp app = orders.app;

  private static List<String> names(Schema schema) {
    return schema.fields().stream().map(field -> field.name()).toList();
  }

  @Test
  void rowsFollowTheirRecordWhichLacksItsTables() {
    orders.add("A", "bolt", "nut");

    List<SourceRecord> messages = pipeline.start().drain();

    assertThat(story(messages)).containsExactly("1", "1/1=bolt", "1/2=nut");
    assertThat(names(messages.get(0).valueSchema()))
        .contains("no")
        .doesNotContain("lines", "notes");
    SourceRecord row = messages.get(2);
    assertThat(row.topic()).isEqualTo("kintone.1.lines");
    assertThat(names(row.keySchema())).containsExactly("_id", "_row");
    assertThat(names(row.valueSchema()))
        .containsExactly("_id", "_row", "_row_id", "_revision", "item", "qty");
    assertThat(Pipeline.value(row).getInt64("_row_id"))
        .isNotNull()
        .isNotEqualTo(Pipeline.value(messages.get(1)).get("_row_id"));
    assertThat(header(row, "kintone.op")).isEqualTo("snapshot");
    assertThat(pipeline.metric(app, "rows-total")).isEqualTo(2);
  }

  @Test
  void positionsThatAreGoneGetTombstonesAndThoseOfADeletedRecordComeBeforeItsOwn() {
    long id = orders.add("A", "a", "b", "c", "d");
    pipeline.start().drain();

    orders.set(id, "d", "a");
    assertThat(story(pipeline.run(POLL))).containsExactly("1", "1/1=d", "1/2=a", "-1/4", "-1/3");
    app.delete(id);
    assertThat(story(pipeline.run(ROUND))).containsExactly("-1/2", "-1/1", "-1");
    assertThat(pipeline.metric(app, "row-deletions-total")).isEqualTo(4);
  }

  @Test
  void oneEditWhileStoppedGetsExactlyItsTombstones() {
    long id = orders.add("A", "a", "b", "c");
    pipeline.start().drain();
    pipeline.stop();
    orders.set(id, "a");

    assertThat(story(pipeline.start().drain())).containsExactly("1", "1/1=a", "-1/3", "-1/2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void rowsThatWereSentAfterTheLastCommitAreDeletedToo(boolean deleted) {
    long id = orders.add("A", "a");
    pipeline.start().drain();
    Map<String, Object> committed = pipeline.offsets.of(app.id());
    orders.set(id, "a", "b", "c", "d");
    pipeline.run(POLL);
    pipeline.stop();
    pipeline.offsets.set(app.id(), committed);
    if (deleted) {
      app.delete(id);
    } else {
      orders.set(id, "b");
    }

    pipeline.start().run(ROUND);

    assertThat(orders.compacted("lines", "item"))
        .isEqualTo(deleted ? Map.of() : Map.of("1/1", "b"));
  }

  @Test
  void soAreThoseOfARecordThatTheCommittedScanHadPassed() {
    long id = orders.add("A", "a");
    orders.add("B", "b");
    SourceRecord lastOfA = pipeline.start().drain().get(1);
    orders.set(id, "a", "b", "c", "d");
    pipeline.run(POLL);
    pipeline.stop();
    pipeline.offsets.acknowledge(lastOfA);
    orders.set(id, "c");

    pipeline.start().run(ROUND);

    assertThat(orders.compacted("lines", "item")).isEqualTo(Map.of("1/1", "c", "2/1", "b"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLongTableThatWasSentUnderAnUncommittedKeyStillShrinks(boolean newRecord) {
    String[] items = Collections.nCopies(30, "a").toArray(String[]::new);
    long first = orders.add("A", items);
    pipeline.set("key.field", "no").start().drain();
    long id = newRecord ? orders.add("B", items) : first;
    app.update(id, Map.of("no", "B"));
    pipeline.runWithoutCommit(POLL);
    orders.set(id, Arrays.copyOf(items, 25));

    pipeline.start().run(ROUND);

    assertThat(orders.compacted("lines", "item")).containsKey("B/25").doesNotContainKey("B/26");
  }

  @Test
  void uncommittedRowsAreDeletedThoughTheFormChangesDuringTheFirstScan() {
    long id = orders.add("A", "a");
    pipeline.start().drain();
    orders.set(id, "a", "b", "c");
    pipeline.runWithoutCommit(POLL);
    orders.set(id, "x");
    pipeline.start().poll();
    app.form().add(Field.text("memo"));

    pipeline.run(ROUND);

    assertThat(orders.compacted("lines", "item")).isEqualTo(Map.of("1/1", "x"));
  }

  @Test
  void uncommittedRowsAreDeletedThoughAnotherTaskHasStoredAnOffsetInBetween() {
    long other = orders.add("A", "a");
    long id = orders.add("B", "b");
    pipeline.start().drain();
    orders.set(id, "a", "b", "c");
    pipeline.runWithoutCommit(POLL);
    orders.set(id, "x");
    orders.set(other, "a");
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));
    pipeline.start().take().subList(0, 2).forEach(pipeline.offsets::acknowledge);

    pipeline.start().run(ROUND);

    assertThat(orders.compacted("lines", "item")).isEqualTo(Map.of("1/1", "a", "2/1", "x"));
  }

  @Test
  void uncommittedRowsAreDeletedThoughTheirRecordsDeletionWasHeld() {
    IntStream.range(0, 300).forEach(index -> orders.add("K" + index, "a"));
    pipeline.set("kintone.query", "state != \"out\"").start().drain();
    orders.set(1, "a", "b");
    pipeline.runWithoutCommit(POLL);
    LongStream.rangeClosed(1, 200).forEach(id -> app.update(id, Map.of("state", "out")));
    assertThat(pipeline.start().run(ROUND)).isEmpty();

    LongStream.rangeClosed(2, 200).forEach(id -> app.update(id, Map.of("state", "in")));
    pipeline.run(ROUND.multipliedBy(2));

    assertThat(orders.compacted("lines", "item")).doesNotContainKeys("1/1", "1/2");
  }

  @Test
  void aRecordThatTakesOverAKeyNeverShowsTheRowsOfItsLastOwner() {
    long id = orders.add("A", "a", "b");
    pipeline.set("key.field", "no").set("key.takeover.mode", "update").start().drain();
    app.delete(id);
    orders.add("A", "c");
    app.permissions().hideField("lines");

    assertThat(story(pipeline.run(ROUND))).containsExactly("A", "-A/2", "-A/1");
  }

  @Test
  void underExactlyOnceNoFurtherPositionGetsATombstone() {
    long id = orders.add("A", "a");
    pipeline.set("exactly.once.support", "required").start().drain();
    app.delete(id);

    assertThat(story(pipeline.start().run(ROUND))).containsExactly("-1/1", "-1");
  }

  @Test
  void aRecordThatIsDeletedAfterSomeOfItsRowsWereStoredLeavesNone() {
    long id = orders.add("A", "a", "b", "c");
    List<SourceRecord> messages = pipeline.start().take();
    pipeline.topic.addAll(messages.subList(0, 3));
    pipeline.offsets.acknowledge(messages.get(1));
    app.delete(id);

    assertThat(story(pipeline.start().run(ROUND))).endsWith("-1/2", "-1/1", "-1");
    assertThat(orders.compacted("lines", "item")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 300_000})
  void aBusinessKeyKeysTheRowsAndTheyMoveWithIt(int deletesInterval) {
    long id = orders.add("A", "a", "b");
    List<SourceRecord> first =
        pipeline.set("key.field", "no").set("deletes.interval.ms", deletesInterval).start().drain();
    app.update(id, Map.of("no", "B"));

    List<SourceRecord> messages = pipeline.run(POLL);

    assertThat(names(first.get(1).keySchema())).containsExactly("no", "_row");
    assertThat(Stream.of("_id", "no").map(Pipeline.value(first.get(1))::get))
        .containsExactly(1L, "A");
    assertThat(story(messages)).containsExactly("-A/2", "-A/1", "-A", "B", "B/1=a", "B/2=b");
    assertThat(header(messages.get(0), "kintone.key.changed")).isEqualTo("true");
  }

  @ParameterizedTest
  @CsvSource({"tombstone, -A/2 -A/1 -A A A/1=c", "update, A A/1=c -A/2"})
  void aKeyThatPassesToAnotherRecordKeepsOnlyThatOnesRows(String mode, String expected) {
    long id = orders.add("A", "a", "b");
    pipeline.set("key.field", "no").set("key.takeover.mode", mode).start().drain();
    app.delete(id);
    orders.add("A", "c");

    assertThat(story(pipeline.run(ROUND))).containsExactly(expected.split(" ", -1));
  }

  @Test
  void anotherKeyFieldDeletesTheRowsUnderTheOldKeys() {
    app.update(orders.add("A", "a"), Map.of("serial", 7));
    pipeline.set("decimal.handling.mode", "string").start().drain();

    assertThat(story(pipeline.set("key.field", "serial").start().drain()))
        .containsExactly("-1/1", "7", "7/1=a");
    assertThat(story(pipeline.set("key.field", "no").start().drain()))
        .containsExactly("-7/1", "A", "A/1=a");
    assertThat(orders.compacted("lines", "item")).isEqualTo(Map.of("A/1", "a"));
  }

  @Test
  void aRemovedTableIsEmptiedThoughNoRecordChanges() {
    orders.add("A", "a", "b");
    pipeline.start().drain();
    app.form().remove("lines");

    assertThat(story(pipeline.run(FORM_CHECK))).containsExactly("-1/2", "-1/1");
    assertThat(pipeline.start().run(FORM_CHECK)).isEmpty();
  }

  @Test
  void aRenamedTableMovesToItsNewTopic() {
    orders.add("A", "a");
    orders.add("B", "b");
    pipeline.start().drain();
    app.form().rename("lines", "明細");

    pipeline.run(FORM_CHECK, 1);

    assertThat(orders.compacted("lines", "item")).isEmpty();
    assertThat(orders.compacted(AvroNames.adjust("明細"), "item"))
        .isEqualTo(Map.of("1/1", "a", "2/1", "b"));
  }

  @Test
  void switchingItOnOrOffReadsTheAppAgain() {
    orders.add("A", "a");
    pipeline.set("table.topics", false).start().drain();

    assertThat(story(pipeline.set("kintone.app.1.table.topics", true).start().drain()))
        .containsExactly("1", "1/1=a");
    assertThat(pipeline.set("kintone.app.1.table.topics", false).start().drain())
        .singleElement()
        .satisfies(message -> assertThat(Pipeline.value(message).getArray("lines")).hasSize(1));
  }

  @Test
  void aHiddenTableKeepsItsRowsAndAHiddenColumnIsUnavailable() {
    long id = orders.add("A", "a", "b");
    pipeline.start().drain();
    app.permissions().hideField("lines");
    app.update(id, Map.of("state", "x"));
    assertThat(story(pipeline.run(POLL))).containsExactly("1");

    app.permissions().showField("lines").hideField("qty");
    orders.set(id, "a");
    List<SourceRecord> messages = pipeline.run(POLL);

    assertThat(story(messages)).containsExactly("1", "1/1=a", "-1/2");
    assertThat(header(messages.get(0), "kintone.unavailable.fields")).isNull();
    assertThat(header(messages.get(1), "kintone.unavailable.fields")).isEqualTo("[\"qty\"]");
  }

  @Test
  void aLargeRowIsTrimmedAlone() {
    orders.add("A", "x".repeat(6_000), "b");

    List<SourceRecord> messages =
        pipeline
            .set("oversized.record.mode", "trim")
            .set("max.message.bytes", 5_000)
            .start()
            .drain();

    assertThat(story(messages)).containsExactly("1", "1/1=null", "1/2=b");
    assertThat(header(messages.get(1), "kintone.unavailable.fields")).isEqualTo("[\"item\"]");
  }

  @Test
  void aFlaggedDeletionOfARowHasItsKey() {
    long id = orders.add("A", "a", "b");
    pipeline.set("deletes.handling.mode", "flag").set("key.field", "no").start().drain();
    orders.set(id, "a");

    Struct deletion = Pipeline.value(pipeline.run(POLL).get(2));

    assertThat(Stream.of("_id", "no", "_row", "_deleted", "item").map(deletion::get))
        .containsExactly(1L, "A", 2, true, null);
  }

  @Test
  void afterAStartFromATimeTheRowsOfOlderRecordsStillGetTombstones() {
    long id = orders.add("A", "a", "b");
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));
    pipeline.offsets.set(app.id(), Map.of("since", pipeline.kintone.clock().instant().toString()));
    assertThat(pipeline.start().run(ROUND)).isEmpty();
    orders.set(id, "a");

    assertThat(story(pipeline.run(POLL))).containsExactly("1", "1/1=a", "-1/2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "field.renames | item:_row | field.renames | which the connector uses itself",
        "field.renames | notes:lines | field.renames | collides with that of the table",
        "heartbeat.topic | kintone.1.lines | field.renames | that of the heartbeats",
        "kintone.app.1.table.topics | yes | kintone.app.1.table.topics | true or false",
        "sync.field | state | table.topics | each record whole"
      })
  void aSettingThatCannotWorkIsRefused(String name, String value, String blamed, String cause) {
    pipeline.set("key.field", "no").set(name, value);

    assertThat(new KintoneSourceConnector().validate(pipeline.settings).configValues())
        .filteredOn(setting -> !setting.errorMessages().isEmpty())
        .singleElement()
        .satisfies(
            setting -> {
              assertThat(setting.name()).isEqualTo(blamed);
              assertThat(setting.errorMessages().get(0)).contains(cause);
            });
  }
}
