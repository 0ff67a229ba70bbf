package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.Collections;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Mistakes that pass validation, and show only when events meet the app. */
class WrongSettingsTest extends SinkTestBase {
  private static final int EVENTS = 300;

  private final SimulatedApp app = app(Field.number("n"), Field.text("a"));

  private static void assertStopsWithoutDeadLetters(FakeWorker sink, String... message) {
    assertThatThrownBy(sink::drain)
        .hasMessageContainingAll(message)
        .hasMessageContaining("max.consecutive.mismatches");
    assertThat(sink.letters).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'key':'K','other':'form'}", "{'n':1}", "\0avro"})
  void eventsThatHaveNothingToDoWithTheAppDoNotDrainTheTopic(String event) {
    FakeWorker sink =
        sink(app).send("{'key':'A'}").send(Collections.nCopies(3_000, event).toArray());

    assertThatThrownBy(sink::drain)
        .hasMessageContainingAll("100 events in a row", "offset 100", "max.consecutive.mismatches");
    assertThat(sink.letters).isEmpty();
    assertThat(sink.commit().committed()).isEqualTo(1);

    sink.settings.put("max.consecutive.mismatches", "0");
    assertThat(sink.crash().drain().letters).hasSize(3_000);
  }

  @Test
  void mismatchesThatTrickleInStopTheTaskToo() {
    FakeWorker sink =
        sink(app, "max.consecutive.mismatches", "3")
            .send("x", "x", "{'key':'A'}", "x")
            .drain()
            .send("x")
            .drain();

    assertThatThrownBy(sink.send("x")::drain).hasMessageContaining("3 events in a row");
    assertThat(sink.rejected()).containsExactly(0L, 1L, 3L, 4L);
  }

  @ParameterizedTest
  @CsvSource({
    "field.renames, a:n, is not a number",
    "unknown.fields, reject, is not a field",
    "write.mode, update, No record has this key",
    "expected.revision.field, rev, expects revision 3"
  })
  void aSettingThatRejectsEveryEventStopsTheTask(String setting, String value, String cause) {
    FakeWorker sink = sink(app, setting, value);
    IntStream.range(0, EVENTS)
        .forEach(i -> sink.send(Map.of("key", "K" + i, "a", "text", "rev", 3)));

    assertStopsWithoutDeadLetters(sink, cause);
    assertThat(sink.commit().committed()).isZero();
  }

  @Test
  void soDoesAnotherAppThatSharesSomeCodes() {
    app.form().add(Field.text("supplier").required());
    FakeWorker sink = sink(app);
    IntStream.range(0, EVENTS).forEach(i -> sink.send(Map.of("key", "K" + i, "n", i)));

    assertStopsWithoutDeadLetters(sink, "\"supplier\": it is required");
  }

  @Test
  void eventsThatLeaveAMisfitColumnEmptyDoNotHideIt() {
    FakeWorker sink = sink(app, "field.renames", "a:n");
    IntStream.range(0, EVENTS)
        .forEach(i -> sink.send(Map.of("key", "K" + i, "a", i % 3 == 0 ? "" : "text")));

    assertStopsWithoutDeadLetters(sink, "values of \"n\"");
    assertThat(sink.commit().committed()).isEqualTo(1);
  }

  @Test
  void aFieldThatOnlyAFewBadEventsUseCostsOnlyThoseEvents() {
    FakeWorker sink = sink(app);
    IntStream.range(0, 1_500)
        .forEach(
            i ->
                sink.send(i % 10 == 0 ? Map.of("key", "K" + i, "n", "x") : Map.of("key", "K" + i)));

    assertThat(sink.drain().letters).hasSize(150);
    assertThat(app.size()).isEqualTo(1_350);
  }

  @Test
  void aFieldThatHasTakenAValueMayRefuseAnyNumberOfOthers() {
    FakeWorker sink =
        sink(app)
            .send("{'key':'K','n':1}")
            .send(Collections.nCopies(EVENTS, "{'key':'K','n':'x'}").toArray());

    assertThat(sink.drain().letters).hasSize(EVENTS);
  }

  @Test
  void aProducerThatTurnsToBase64DecimalsStopsTheTask() {
    FakeWorker sink =
        sink(app)
            .send("{'key':'K','n':1}")
            .send(Collections.nCopies(EVENTS, "{'key':'K','n':'MDk='}").toArray());

    assertStopsWithoutDeadLetters(sink, "decimal.format=NUMERIC");
  }

  /** Avro, JSON and Shift_JIS, as StringConverter reads them. */
  @ParameterizedTest
  @ValueSource(strings = {"\0\0\0\0\1\2K", "\"K\"", "\uFFFD\uFFFDK"})
  void aWrongKeyConverterMakesNoRecordAndStopsTheTask(String key) {
    FakeWorker sink = sink(app);
    IntStream.range(0, EVENTS)
        .forEach(i -> sink.append(FakeWorker.TOPIC, null, key, null, Map.of("n", i)));

    assertStopsWithoutDeadLetters(sink, "key.converter");
    assertThat(app.size()).isZero();
  }

  @Test
  void goodRowsDoNotHideThatNoTombstoneNamesTheKey() {
    FakeWorker sink = sink(app, "delete.enabled", "true");
    IntStream.range(0, EVENTS)
        .forEach(i -> sink.send(Map.of("key", "K" + i)).tombstone(Map.of("_id", i)));

    assertStopsWithoutDeadLetters(sink, "100 deletions", "field.renames");
  }

  @Test
  void aMessageKeyThatTombstonesWouldTakeForAnotherKeyIsWarnedOf() {
    FakeWorker sink = sink(app, "delete.enabled", "true");

    assertThat(logOf(sink.append(FakeWorker.TOPIC, null, "K", null, Map.of("key", "K"))::drain))
        .isEmpty();
    assertThat(logOf(sink.append(FakeWorker.TOPIC, null, "7", null, Map.of("key", "K"))::drain))
        .contains("could delete the wrong record");
  }
}
