package io.github.kintoneconnect.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigValue;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BusinessKeysTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline();
  private final SimulatedApp app =
      pipeline.app(
          AppSpec.named("Stock")
              .fields(
                  Field.text("品番").unique(), Field.number("serial").unique(), Field.text("note")));

  @BeforeEach
  void keyed() {
    pipeline.set("key.field", "品番");
  }

  private long add(String key) {
    return app.insert(Map.of("品番", key));
  }

  /** Each message as in {@code A=7} or {@code -A}. */
  private static List<String> story(List<SourceRecord> messages) {
    return messages.stream()
        .map(
            message ->
                message.value() == null
                    ? "-" + key(message)
                    : key(message) + "=" + Pipeline.value(message).get("_id"))
        .toList();
  }

  private static Object key(SourceRecord message) {
    return ((Struct) message.key()).get(message.keySchema().fields().get(0));
  }

  @Test
  void aTombstoneCarriesTheKeyOfARecordDeletedWhileTheConnectorWasDown() {
    add("Ａ-１");
    long id = add("部品\"B\"");
    assertThat(story(pipeline.start().drain())).containsExactly("Ａ-１=1", "部品\"B\"=2");
    pipeline.stop();

    app.delete(id);

    List<SourceRecord> messages = pipeline.start().run(Pipeline.ROUND);
    assertThat(story(messages)).containsExactly("-部品\"B\"");
    assertThat(Pipeline.header(messages.get(0), "kintone.record.id")).isEqualTo("2");
  }

  @Test
  void aChangedKeyTombstonesTheOldOne() {
    long id = add("A");
    pipeline.start().drain();

    app.update(id, Map.of("品番", "B"));

    List<SourceRecord> messages = pipeline.run(Pipeline.ROUND);
    assertThat(story(messages)).containsExactly("-A", "B=1");
    assertThat(Pipeline.header(messages.get(0), "kintone.key.changed")).isEqualTo("true");
  }

  @Test
  void aDeletionThatIsFoundLateDoesNotRemoveTheKeysNextHolder() {
    long id = add("A");
    pipeline.start().drain();

    app.delete(id);
    add("A");

    assertThat(story(pipeline.run(Pipeline.ROUND.multipliedBy(2)))).containsExactly("-A", "A=2");
  }

  @ParameterizedTest
  @CsvSource({"precise, 5.0000000000", "string, 5", "double, 5"})
  void aNumberKeyHasOneExactSpellingAndIsReadThoughNotListed(String mode, String spelling) {
    app.insert(Map.of("serial", "5.00"));

    SourceRecord message =
        pipeline
            .set("key.field", "serial")
            .set("kintone.fields", "note")
            .set("decimal.handling.mode", mode)
            .start()
            .drain()
            .get(0);

    assertThat(key(message)).hasToString(spelling);
  }

  @Test
  void aFlaggedDeletionHasTheKeyInItsRowToo() {
    long id = add("A");
    pipeline.set("deletes.handling.mode", "flag").set("field.renames", "品番:sku").start().drain();

    app.delete(id);

    SourceRecord message = pipeline.run(Pipeline.ROUND).get(0);
    assertThat(((Struct) message.key()).get("sku")).isEqualTo("A");
    assertThat(Stream.of("_id", "_deleted", "sku", "note").map(Pipeline.value(message)::get))
        .containsExactly(1L, true, "A", null);
  }

  @Test
  void aRecordWithoutAKeyIsEmittedWithAWarning() {
    long id = add("");

    assertThat(story(pipeline.start().drain())).containsExactly("null=1");
    assertThat(pipeline.log()).contains("Record 1", "empty key");
    app.update(id, Map.of("品番", "A"));
    assertThat(story(pipeline.run(Pipeline.ROUND))).containsExactly("A=1");
  }

  @Test
  void aHiddenKeyStopsTheTaskAndDeletesNothing() {
    long id = add("A");
    pipeline.start().drain();

    app.update(id, Map.of("note", "x"));
    app.form().viewable("品番", false);

    assertThatThrownBy(() -> pipeline.run(Pipeline.ROUND))
        .hasMessageContainingAll("key.field", "品番");
    assertThat(story(pipeline.topic)).containsExactly("A=1");
  }

  @Test
  void switchingItOnReadsTheAppAgain() {
    add("A");
    pipeline.set("key.field", "").start().drain();

    assertThat(story(pipeline.set("key.field", "品番").start().drain())).containsExactly("A=1");
  }

  private void startFromNow() {
    pipeline.kintone.clock().advance(Duration.ofMinutes(10));
    pipeline.offsets.set(app.id(), Map.of("since", pipeline.kintone.clock().instant().toString()));
    pipeline.start();
  }

  @Test
  void afterAStartFromATimeOlderRecordsStillGetTombstones() {
    app.seed(1200, index -> Map.of("品番", "K" + (index + 1)));
    startFromNow();
    assertThat(pipeline.drain()).isEmpty();

    app.update(2, Map.of("品番", "B"));
    assertThat(story(pipeline.run(Pipeline.POLL))).containsExactly("-K2", "B=2");
    pipeline.stop();
    app.delete(1, 1200);

    assertThat(story(pipeline.start().run(Pipeline.ROUND))).containsExactly("-K1", "-K1200");
  }

  @Test
  void aKeyThatMovesBeforeTheListingOfAStartFromATimeIsNotLost() {
    add("A");
    add("B");
    pipeline.kintone.faults().on(Pipeline::isCount).once().inject(Fault.filterAborted());
    startFromNow();
    app.update(1, Map.of("品番", "C"));
    assertThat(story(pipeline.drain())).containsExactly("C=1");
    pipeline.stop();
    app.update(1, Map.of("品番", "D"));
    app.update(2, Map.of("品番", "C"));

    assertThat(story(pipeline.start().run(Pipeline.ROUND))).containsExactly("-C", "D=1", "C=2");
  }

  @Test
  void aKeyThatIsHiddenAtAStartFromATimeStopsTheTask() {
    add("A");
    app.form().viewable("品番", false);
    startFromNow();

    assertThatThrownBy(pipeline::drain).hasMessageContainingAll("key.field", "品番");
  }

  @Test
  void withoutSnapshotsOnlyTheKeysOfEmittedRecordsAreKept() {
    add("A");
    pipeline.set("snapshot.mode", "never");
    startFromNow();
    pipeline.drain();

    app.delete(1);

    assertThat(pipeline.run(Pipeline.ROUND)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "key.field, note, key.field",
    "key.field, '', key.field",
    "sync.field, serial, sync.field",
    "kintone.query, serial > 1, kintone.query",
    "snapshot.mode, never, snapshot.mode",
    "oversized.record.mode, trim, oversized.record.mode",
    "key.takeover.mode, update, key.takeover.mode"
  })
  void anUnsafeSettingIsRefused(String name, String value, String blamed) {
    pipeline.set("sync.field", "note").set(name, value);

    assertThat(new KintoneSourceConnector().validate(pipeline.settings).configValues())
        .filteredOn(setting -> !setting.errorMessages().isEmpty())
        .extracting(ConfigValue::name)
        .containsExactly(blamed);
  }

  @Test
  void theCompactedTopicEqualsTheAppThroughRandomMovesOfKeysAndRestarts() {
    pipeline.set("deletes.max.share", 1).set("kintone.daily.request.budget", 0).start();
    Random random = new Random(1);
    for (int round = 0; round < 60; round++) {
      for (int edit = 0; edit < 6; edit++) {
        String key = "K" + random.nextInt(8);
        List<Long> ids = app.ids();
        Optional<SimulatedRecord> holder = app.find("品番", key);
        if (holder.isPresent()) {
          app.delete(holder.get().id());
        } else if (ids.isEmpty() || random.nextBoolean()) {
          add(key);
        } else {
          app.update(ids.get(random.nextInt(ids.size())), Map.of("品番", key));
        }
      }
      pipeline.run(random.nextBoolean() ? Pipeline.POLL : Pipeline.ROUND, 1 + random.nextInt(6));
      if (round % 4 == 3) {
        pipeline.run(Pipeline.ROUND);
        Map<Object, Object> compacted = new HashMap<>();
        pipeline.topic.forEach(
            message ->
                compacted.compute(
                    key(message),
                    (key, old) ->
                        message.value() == null ? null : Pipeline.value(message).get("_id")));
        assertThat(compacted)
            .as("round %d", round)
            .isEqualTo(
                app.records().stream()
                    .collect(Collectors.toMap(record -> record.text("品番"), SimulatedRecord::id)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aRestartInsideASwapOfKeysRepeatsAndLosesNothing(int crashAfter) {
    add("A");
    add("B");
    pipeline.start().drain();
    app.update(1, Map.of("品番", "C"));
    app.update(2, Map.of("品番", "A"));
    app.update(1, Map.of("品番", "B"));

    assertThat(story(pipeline.run(Pipeline.ROUND, crashAfter)))
        .containsExactly("-A", "-B", "B=1", "A=2");
  }

  @Test
  void aFormChangeInsideAPageOfChangedKeysRepeatsNoTombstone() {
    app.form().add(Field.table("rows", Field.text("a")));
    add("A");
    add("B");
    pipeline.start().drain();
    app.form().addColumn("rows", Field.text("b"));
    app.update(1, Map.of("品番", "C"));
    app.update(2, Map.of("品番", "A", "rows", List.of(Map.of("b", "new"))));

    assertThat(story(pipeline.run(Pipeline.ROUND))).containsExactly("-A", "C=1", "-B", "A=2");
    assertThat(pipeline.metric(app, "form-changes-total")).isEqualTo(1);
  }

  @Test
  void heldDeletionsKeepTheirKeysThroughSnapshotsAndSpareAKeyThatWasTakenMeanwhile() {
    app.seed(12, index -> Map.of("品番", "K" + (index + 1)));
    pipeline.set("snapshot.interval.ms", 400_000).start().drain();
    app.ids().forEach(app::delete);
    assertThat(pipeline.run(Pipeline.ROUND)).isEmpty();
    add("K1");
    assertThat(story(pipeline.run(Pipeline.ROUND))).containsExactly("-K1", "K1=13", "K1=13");

    pipeline.set("kintone.app." + app.id() + ".deletes.confirm", 12).start();
    assertThat(story(pipeline.drain()))
        .isEqualTo(IntStream.rangeClosed(2, 12).mapToObj(id -> "-K" + id).toList());
  }

  @Test
  void aNumberKeyWithAHugeExponentDoesNotStopTheApp() {
    app.setRaw(app.insert(Map.of("serial", 1)), "serial", "1e9999");

    assertThat(
            story(
                pipeline
                    .set("key.field", "serial")
                    .set("decimal.handling.mode", "string")
                    .start()
                    .drain()))
        .containsExactly("1e9999=1");
  }
}
