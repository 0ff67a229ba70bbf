package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.sink.config.KeyParts;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys that {@code update.key.from} joins from several fields of an event. */
class KeyPartsTest extends SinkTestBase {
  private final SimulatedApp app = app(Field.text("shop"), Field.number("n"));

  private FakeWorker joining(String... more) {
    return sink(
        app,
        Stream.concat(
                Stream.of("update.key.from", "shop, item", "delete.enabled", "true"),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private List<String> keys() {
    return app.records().stream().map(record -> record.text("key")).toList();
  }

  @Test
  void thePartsAreJoinedAndOneThatIsNoFieldIsNotUnknown() {
    FakeWorker sink =
        joining("unknown.fields", "reject")
            .send(
                "{\"shop\":\"東京\",\"item\":10,\"n\":1}", "{\"SHOP\":\"東京\",\"item\":10.0,\"n\":2}")
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(keys()).containsExactly("東京|10");
    assertThat(record(app, "東京|10").text("shop")).isEqualTo("東京");
    assertThat(record(app, "東京|10").text("n")).isEqualTo("2");
  }

  @Test
  void aSeparatorOrBackslashInAPartIsEscaped() {
    joining()
        .send(
            Map.of("shop", "a|b", "item", "c"),
            Map.of("shop", "a", "item", "b|c"),
            Map.of("shop", "a\\", "item", "b"))
        .drain();

    assertThat(keys()).containsExactly("a\\|b|c", "a|b\\|c", "a\\\\|b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"|", "--", "-a-", "a-"})
  void differentPartsNeverGiveOneKey(String separator) {
    KeyParts parts = new KeyParts(List.of("x", "y", "z"), separator);
    Random random = new Random(7);
    Map<String, List<String>> seen = new HashMap<>();
    for (int i = 0; i < 20_000; i++) {
      List<String> values =
          Stream.generate(
                  () ->
                      random
                          .ints(1 + random.nextInt(3), 0, 4)
                          .mapToObj(letter -> "a-|\\".substring(letter, letter + 1))
                          .collect(Collectors.joining()))
              .limit(3)
              .toList();
      assertThat(seen.computeIfAbsent(parts.join(values), key -> values)).isEqualTo(values);
    }
  }

  @Test
  void theMessageKeyFillsInAndATombstoneDeletesByIt() {
    FakeWorker sink = joining("update.key.separator", "-");
    sink.append(FakeWorker.TOPIC, null, Map.of("item", 7), null, Map.of("shop", "A", "n", 1));
    sink.send(Map.of("shop", "A", "item", 8)).drain();
    assertThat(keys()).containsExactly("A-7", "A-8");

    sink.tombstone("{\"item\":\"7\",\"shop\":\"A\"}").tombstone("A-8").drain();

    assertThat(keys()).containsExactly("A-8");
    assertThat(sink.letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("each part by name"));
  }

  @Test
  void eachBadPartIsOneDeadLetterThatNamesIt() {
    FakeWorker sink =
        joining()
            .send(
                "{\"shop\":\"A\",\"item\":null}",
                "{\"shop\":\"A\",\"itme\":1}",
                "{\"shop\":\"A\",\"item\":[1]}",
                "{\"shop\":\"\",\"item\":1}",
                Map.of("shop", "A".repeat(63), "item", 1),
                Map.of("shop", "A", "item", 1))
            .drain();

    assertThat(keys()).containsExactly("A|1");
    assertThat(sink.letters.stream().map(FakeWorker.Letter::reason))
        .satisfiesExactly(
            reason -> assertThat(reason).contains("\"item\" is empty"),
            reason -> assertThat(reason).contains("key part \"item\"", "has \"itme\""),
            reason -> assertThat(reason).contains("\"item\"", "not a single value"),
            reason -> assertThat(reason).contains("\"shop\" is empty"),
            reason -> assertThat(reason).contains("at most 64"));
  }

  @Test
  void paddedPartsAreWarnedOfOrTrimmed() {
    Map<String, String> event = Map.of("shop", "A  ", "item", "1");

    assertThat(logOf(() -> joining().send(event).drain())).contains("update.key.trim=true");
    joining("update.key.trim", "true").send(event).drain();

    assertThat(keys()).containsExactly("A  |1", "A|1");
  }

  @Test
  void anEventsOwnKeyGivesWayWithAWarning() {
    String log = logOf(() -> joining().send(Map.of("key", "X", "shop", "A", "item", 1)).drain());

    assertThat(keys()).containsExactly("A|1");
    assertThat(log).contains("a value of their own for \"key\"");
  }

  @Test
  void aKeyOfOnePartCanBeAPlainMessageKey() {
    FakeWorker sink = sink(app, "update.key.from", "_id", "delete.enabled", "true");
    sink.send(Map.of("_id", 5, "n", 1), Map.of("_id", 6, "n", 1)).tombstone("5").drain();

    assertThat(keys()).containsExactly("6");
  }
}
