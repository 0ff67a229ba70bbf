package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A value that permissions hide from a connector is erased in neither app. */
class TwoWaySyncHiddenFieldsTest {
  @AutoClose
  private final KintoneSimulator kintone =
      KintoneSimulator.startAt(Instant.parse("2026-04-01T00:00:00Z")).gzip(false);

  @AutoClose private final SyncedApp winner = new SyncedApp(kintone, true, true);
  @AutoClose private final SyncedApp loser = new SyncedApp(kintone, false, true);

  @BeforeEach
  void addFields() {
    for (SyncedApp side : List.of(winner, loser)) {
      side.app
          .form()
          .add(Field.text("salary"))
          .add(Field.table("items", Field.text("item"), Field.text("cost")));
    }
  }

  private static SimulatedRecord recordOf(SyncedApp side) {
    return side.app.find("key", "A").orElseThrow();
  }

  private void edit(SyncedApp side, Map<String, ?> values) {
    side.app.update(recordOf(side).id(), values);
    winner.settleWith(loser);
  }

  @Test
  void aCopyThatNeverGotAValueDoesNotEraseItEvenWhenItIsVisibleAgain() {
    loser.app.permissions().hideField("salary");
    loser.app.insert(Map.of("key", "A", "salary", "100"));
    winner.settleWith(loser);

    edit(winner, Map.of("note", "while hidden"));
    assertThat(loser.notes()).containsEntry("A", "while hidden");
    loser.app.permissions().showField("salary");
    edit(winner, Map.of("note", "visible again"));

    assertThat(loser.notes()).containsEntry("A", "visible again");
    assertThat(recordOf(loser).text("salary")).isEqualTo("100");

    edit(loser, Map.of("note", "brings the value"));
    assertThat(recordOf(winner).text("salary")).isEqualTo("100");
    edit(winner, Map.of("salary", ""));
    assertThat(recordOf(loser).text("salary")).isEmpty();
  }

  @Test
  void aValueThatCouldNotBeWrittenIsWarnedOfAndNotErasedOnTheWayBack() {
    winner.save("A", "first");
    winner.settleWith(loser);
    loser.app.permissions().hideField("salary");

    assertThat(SinkTestBase.logOf(() -> edit(winner, Map.of("salary", "100", "note", "second"))))
        .contains("leaves \"salary\" unchanged");
    assertThat(loser.notes()).containsEntry("A", "second");
    loser.app.permissions().showField("salary");
    edit(loser, Map.of("note", "third"));

    assertThat(winner.notes()).containsEntry("A", "third");
    assertThat(recordOf(winner).text("salary")).isEqualTo("100");
  }

  @Test
  void aHiddenColumnKeepsItsCells() {
    loser.app.permissions().hideField("cost");
    loser.app.insert(Map.of("key", "A", "items", List.of(Map.of("item", "a", "cost", "9"))));
    winner.settleWith(loser);
    loser.app.permissions().showField("cost");

    edit(winner, Map.of("items", List.of(Map.of("item", "new", "cost", "1"), Map.of("item", "a"))));

    assertThat(recordOf(loser).rows("items"))
        .extracting(row -> row.get("cost"))
        .containsExactly("1", "9");
  }

  @Test
  void whenANoteHasNoRoomForTheFieldsNoFieldIsCleared() {
    winner.app.form().change("sync", field -> field.maxLength(100));
    Map<String, Object> secrets = new HashMap<>();
    for (int i = 0; i < 8; i++) {
      winner.app.form().add(Field.text("secret" + i));
      loser.app.form().add(Field.text("secret" + i));
      loser.app.permissions().hideField("secret" + i);
      secrets.put("secret" + i, "value");
    }
    loser.save("A", "first");
    loser.app.update(recordOf(loser).id(), secrets);
    winner.settleWith(loser);
    secrets.keySet().forEach(loser.app.permissions()::showField);

    edit(winner, Map.of("note", "second"));

    assertThat(recordOf(winner).text("sync")).contains("unsynced=*");
    assertThat(loser.notes()).containsEntry("A", "second");
    assertThat(secrets.keySet()).allMatch(code -> recordOf(loser).text(code).equals("value"));
  }
}
