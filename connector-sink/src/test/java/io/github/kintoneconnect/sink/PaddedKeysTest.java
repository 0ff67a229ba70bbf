package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys with white space around them, as a CHAR column gives. */
class PaddedKeysTest extends SinkTestBase {
  private static final String WARNING = "begin or end with white space";

  private final SimulatedApp app = app(Field.number("n"));

  @ParameterizedTest
  @ValueSource(strings = {"A-1   ", " A-1", "A-1\u3000", "\u00a0A-1", "A-1\t"})
  void aPaddedKeyIsAnotherRecordAndIsWarnedOfOnce(String key) {
    app.insert(Map.of("key", "A-1", "n", 0));

    String log =
        logOf(() -> sink(app).send(Map.of("key", key, "n", 1), Map.of("key", "B ")).drain());

    assertThat(log).containsOnlyOnce(WARNING).contains("update.key.trim=true");
    assertThat(record(app, "A-1").text("n")).isEqualTo("0");
    assertThat(record(app, key).text("n")).isEqualTo("1");
  }

  @Test
  void aPaddedTombstoneIsWarnedOfByTheSinkAndByADryRun() {
    app.insert(Map.of("key", "A-1"));
    FakeWorker sink = sink(app, "delete.enabled", "true");
    SinkRecord tombstone = new SinkRecord(FakeWorker.TOPIC, 0, null, "A-1 ", null, null, 0);

    assertThat(DryRun.of(sink.settings, List.of(tombstone)).get(0).warnings())
        .anyMatch(warning -> warning.contains(WARNING));
    assertThat(logOf(() -> sink.tombstone("A-1 ").drain())).containsOnlyOnce(WARNING);
    assertThat(app.records()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"A 1   ", "\u3000A 1\u00a0", "\uFEFFA 1\r\n"})
  void aTrimmedKeyUpdatesAndDeletesTheRecordWithoutAWarning(String key) {
    app.insert(Map.of("key", "A 1", "n", 0));
    FakeWorker sink = sink(app, "update.key.trim", "true", "delete.enabled", "true");

    assertThat(logOf(() -> sink.send(Map.of("key", key, "n", 1)).drain())).doesNotContain(WARNING);
    assertThat(app.records()).hasSize(1);
    assertThat(record(app, "A 1").text("n")).isEqualTo("1");

    sink.tombstone(key).drain();
    assertThat(app.records()).isEmpty();
  }

  @Test
  void aKeyThatOnlyItsPaddingMakesTooLongNamesTheSetting() {
    Map<String, String> event = Map.of("key", "A" + " ".repeat(99));

    assertThat(sink(app).send(event).drain().letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("at most 64", "update.key.trim"));
    assertThat(sink(app, "update.key.trim", "true").send(event).drain().letters).isEmpty();
  }

  @Test
  void aKeyOfNothingButWhiteSpaceIsRejected() {
    FakeWorker sink = sink(app, "update.key.trim", "true").send(Map.of("key", "\u00a0")).drain();

    assertThat(sink.letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("empty once trimmed"));
    assertThat(app.records()).isEmpty();
  }
}
