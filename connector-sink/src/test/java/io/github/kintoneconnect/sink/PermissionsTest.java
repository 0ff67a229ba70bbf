package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.simulator.SimulatedRecord;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A record or a field that may not be edited costs its event. A whole app's permission does not.
 */
class PermissionsTest extends SinkTestBase {
  private final SimulatedApp app = app(Field.text("state"), Field.number("n"), Field.text("note"));

  private static boolean isLocked(SimulatedRecord record) {
    return record.text("state").equals("locked");
  }

  private void seed(int records, IntPredicate locked) {
    app.seed(records, i -> Map.of("key", "K" + i, "state", locked.test(i) ? "locked" : "open"));
  }

  private void deny(String what) {
    switch (what) {
      case "edit" -> app.permissions().denyEdit(PermissionsTest::isLocked);
      case "delete" -> app.permissions().denyDelete(PermissionsTest::isLocked);
      default -> app.permissions().denyFieldEdit("n", PermissionsTest::isLocked);
    }
  }

  private static FakeWorker send(FakeWorker sink, String what, int from, int to) {
    for (int i = from; i < to; i++) {
      if (what.equals("delete")) {
        sink.tombstone("K" + i);
      } else {
        sink.send(Map.of("key", "K" + i, "n", i));
      }
    }
    return sink;
  }

  @ParameterizedTest
  @CsvSource({
    "edit, CB_NO02, true",
    "delete, CB_NO02, true",
    "field, GAIA_FU01, true",
    "edit, CB_NO02, false",
    "delete, CB_NO02, false"
  })
  void oneLockedRecordAmongManyCostsItsEventAndIsNamed(String what, String code, boolean bulk) {
    seed(300, i -> i == 137);
    deny(what);
    FakeWorker sink =
        bulk
            ? sinkAsUser(app, "delete.enabled", "true")
            : sinkWithoutBulkRequests(app, "delete.enabled", "true");

    send(sink, what, 0, 300).drain();

    assertThat(sink.rejected()).containsExactly(137L);
    assertThat(sink.letters.get(0).reason()).contains("key \"K137\"", code);
    assertThat(record(app, "K137").revision()).isEqualTo(1);
    assertThat(app.usage().countedRequests()).isLessThanOrEqualTo(30);
    assertThat(sink.metric("written-total") + sink.metric("deleted-total")).isEqualTo(299);
  }

  @ParameterizedTest
  @CsvSource({"edit, 1", "delete, 1", "field, 1", "edit, 20", "delete, 20", "field, 20"})
  void aLockedRecordThatComesFirstAndAloneCostsItsEventAndNoRecordIsTouched(
      String what, int records) {
    seed(records, i -> i == 0);
    deny(what);

    FakeWorker sink = send(sinkAsUser(app, "delete.enabled", "true"), what, 0, 1).drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(app.records()).hasSize(records).allMatch(record -> record.revision() == 1);
    assertThat(app.usage().countedRequests()).isLessThanOrEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(strings = {"edit", "delete", "field"})
  void aLongRunOfLockedRecordsDoesNotStopTheSink(String what) {
    seed(60, i -> i < 50);
    deny(what);

    FakeWorker sink = send(sinkAsUser(app, "delete.enabled", "true"), what, 0, 50).drain();

    assertThat(sink.letters).hasSize(50);
    assertThat(app.records()).hasSize(60).allMatch(record -> record.revision() == 1);
  }

  @Test
  void aRecordThatAnEarlierEventLocksCostsTheLaterOne() {
    seed(3, i -> false);
    deny("edit");

    FakeWorker sink =
        sinkAsUser(app)
            .send("{'key':'K0','state':'locked'}")
            .drain()
            .send("{'key':'K0','n':1}", "{'key':'K0','n':2}", "{'key':'new'}")
            .drain();

    assertThat(sink.rejected()).containsExactly(1L, 2L);
    assertThat(app.find("key", "new")).isPresent();
  }

  @ParameterizedTest
  @CsvSource({
    "EDIT, edit, 1",
    "EDIT, edit, 40",
    "ADD, edit, 1",
    "ADD, add, 1",
    "ADD, add, 40",
    "DELETE, delete, 1",
    "DELETE, delete, 40"
  })
  void aPermissionThatTheWholeAppLosesMidwayFailsTheTaskAndRejectsNothing(
      Permission lost, String what, int events) {
    seed(50, i -> i == 0);
    deny("edit");
    FakeWorker sink = send(sinkAsUser(app, "delete.enabled", "true"), "edit", 0, 2).drain();
    app.permit(
        USER,
        Stream.of(Permission.VIEW, Permission.ADD, Permission.EDIT, Permission.DELETE)
            .filter(kept -> kept != lost)
            .toArray(Permission[]::new));
    int first = what.equals("add") ? 100 : 2;

    assertThatThrownBy(send(sink, what, first, first + events)::drain)
        .hasMessageContainingAll("CB_NO02", "whole app", "key \"K" + first + "\"");

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(sink.commit().committed()).isEqualTo(2);
  }

  @Test
  void aPermissionThatTheWholeAppLacksIsSeenWithoutBulkRequestsToo() {
    seed(5, i -> false);
    FakeWorker sink = send(sinkWithoutBulkRequests(app), "edit", 0, 1).drain();
    app.permit(USER, Permission.VIEW, Permission.ADD);

    assertThatThrownBy(send(sink, "edit", 1, 5)::drain).hasMessageContaining("whole app");
    assertThat(sink.letters).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"edit", "delete", "field"})
  void aRuleThatLocksEveryRecordDoesNotDrainABacklog(String what) {
    seed(50, i -> true);
    deny(what);
    FakeWorker sink = send(sinkAsUser(app, "delete.enabled", "true"), what, 0, 50);

    assertThatThrownBy(sink::drain)
        .hasMessageContainingAll("No other record", "max.consecutive.mismatches=0");
    assertThat(sink.letters).isEmpty();

    sink.settings.put("max.consecutive.mismatches", "0");
    assertThat(sink.crash().drain().letters).hasSize(50);
  }

  @ParameterizedTest
  @ValueSource(strings = {"upsert", "insert"})
  void aFieldThatNoRecordAllowsFailsTheTaskIfMostEventsSetIt(String mode) {
    app.form().editable("n", false);
    FakeWorker sink = send(sink(app, "write.mode", mode), "edit", 0, 200);

    assertThatThrownBy(sink::drain).hasMessageContainingAll("GAIA_FU01", "events-0 offset 0");
    assertThat(sink.letters).isEmpty();
    assertThat(sink.commit().committed()).isZero();
  }

  @Test
  void aFieldThatNoRecordAllowsStopsATrickleAfterAFewEvents() {
    app.form().editable("n", false);
    FakeWorker sink = sink(app);

    assertThatThrownBy(
            () -> IntStream.range(0, 50).forEach(i -> send(sink, "edit", i, i + 1).drain()))
        .hasMessageContaining("GAIA_FU01");
    assertThat(sink.letters).hasSize(9);
  }

  @Test
  void aFieldThatNoRecordAllowsCostsOnlyTheFewEventsThatSetIt() {
    app.form().editable("n", false);
    FakeWorker sink = sink(app);
    IntStream.range(0, 300)
        .forEach(i -> sink.send(Map.of("key", "K" + i, i % 20 == 0 ? "n" : "note", i)));

    assertThat(sink.drain().letters).hasSize(15);
    assertThat(app.size()).isEqualTo(285);
  }

  @Test
  void aValueForAHiddenFieldIsNeitherSkippedNorDoesItEraseTheStoredOne() {
    app.form().add(Field.table("items", Field.text("item"), Field.text("cost")));
    app.insert(
        Map.of("key", "A", "note", "secret", "items", List.of(Map.of("item", "a", "cost", "9"))));
    app.permissions().hideField("note").hideField("cost");

    FakeWorker sink =
        sinkAsUser(app)
            .send("{'key':'A','note':null}", "{'key':'A','items':[{'item':'a','cost':null}]}")
            .drain()
            .send("{'key':'A','items':[{'item':'a'},{'item':'b'}]}")
            .drain();

    assertThat(sink.rejected()).containsExactly(0L, 1L);
    assertThat(record(app, "A").text("note")).isEqualTo("secret");
    assertThat(record(app, "A").rows("items"))
        .extracting(row -> row.get("cost"))
        .containsExactly("9", "");
  }

  @Test
  void aHiddenRequiredFieldIsNotTakenForEmpty() {
    app.form().add(Field.text("name").required());
    app.insert(Map.of("key", "A", "name", "secret"));
    app.permissions().hideField("name");

    assertThat(sinkAsUser(app).send("{'key':'A','n':1}").drain().letters).isEmpty();
    assertThat(record(app, "A").text("n")).isEqualTo("1");
  }
}
