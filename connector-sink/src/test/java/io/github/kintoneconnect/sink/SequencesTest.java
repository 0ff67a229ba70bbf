package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SequencesTest extends SinkTestBase {
  @Test
  void aKeyThatIsWrittenDeletedAndWrittenAgainIsOneRecord() {
    SimulatedApp app = app(Field.number("n"));
    FakeWorker sink =
        sink(app, "delete.enabled", "true")
            .send("{'key':'K','n':1}", "{'key':'K','n':2}")
            .tombstone("K")
            .send("{'key':'K','n':3}")
            .drain();

    assertThat(app.records())
        .singleElement()
        .satisfies(record -> assertThat(record.text("n")).isEqualTo("3"));
    assertThat(sink.letters).isEmpty();
    assertThat(app.usage().recordsWritten()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRestartBetweenADeleteEventAndItsTombstoneRejectsNeither(boolean inTwoTransactions) {
    SimulatedApp app = app();
    FakeWorker sink =
        sink(app, "delete.enabled", "true", "batch.size", "1", "bulk.max.requests", "1");
    sink.send("{'key':'K'}").drain();
    Deque<Runnable> steps = new ArrayDeque<>();
    sink.crash().executor = steps::add;
    sink.append(
        FakeWorker.TOPIC,
        null,
        Map.of("serial", 1),
        null,
        Map.of("op", "d", "before", Map.of("key", "K")));
    if (inTwoTransactions) {
      sink.transactionMarker();
    }
    sink.tombstone(Map.of("serial", 1)).poll();
    steps.remove().run();
    sink.commit();
    assertThat(app.size()).isZero();

    sink.crash().executor = Runnable::run;

    assertThat(sink.drain().letters).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'op':'d','before':{'key':'K','rev':1}}",
        "{'key':'K','rev':1,'__deleted':'TRUE'}"
      })
  void aTombstoneDoesNotDeleteWhatItsDeleteEventWasTooStaleFor(String event) {
    SimulatedApp app = app(Field.text("a"));
    app.update(app.insert(Map.of("key", "K")), Map.of("a", "edited"));
    FakeWorker sink =
        sink(app, "delete.enabled", "true", "expected.revision.field", "rev")
            .append(FakeWorker.TOPIC, null, Map.of("key", "K"), null, event.replace('\'', '"'))
            .tombstone(Map.of("key", "K"))
            .drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(app.size()).isEqualTo(1);
  }

  @Test
  void aTombstoneDeletesARowWhoseFlagWasWrittenAsAValue() {
    SimulatedApp app = app(Field.text("_deleted"));
    sink(app, "delete.enabled", "true")
        .append(FakeWorker.TOPIC, null, "K", null, Map.of("_deleted", true))
        .tombstone("K")
        .drain();

    assertThat(app.size()).isZero();
  }

  @Test
  void aTombstoneIsNotPairedWithADeleteEventFromBeforeAnotherTaskHadThePartition() {
    SimulatedApp app = app();
    FakeWorker sink =
        sink(app, "delete.enabled", "true")
            .append(FakeWorker.TOPIC, null, "K", null, Map.of("__deleted", true))
            .drain()
            .send("{'key':'K'}");
    app.insert(Map.of("key", "K"));
    sink.regainAt(2);
    sink.tombstone("K").drain();

    assertThat(app.size()).isZero();
  }

  @Test
  void aRecordThatIsDeletedAndAddedAgainStartsFromTheDefaults() {
    SimulatedApp app = app(Field.text("a").defaultValue("default"), Field.text("b"));
    app.insert(Map.of("key", "K", "a", "old", "b", "same"));
    sink(app, "delete.enabled", "true").tombstone("K").send("{'key':'K','b':'same'}").drain();

    assertThat(record(app, "K").values()).containsEntry("a", "default").containsEntry("b", "same");
    assertThat(app.usage().writeCalls()).isEqualTo(1);
  }

  @Test
  void partialEventsAddUp() {
    SimulatedApp app = app(Field.text("a"), Field.text("b"));
    sink(app).send("{'key':'K','a':'1'}", "{'key':'K','b':'2'}").drain();

    assertThat(record(app, "K").values()).containsEntry("a", "1").containsEntry("b", "2");
    assertThat(app.usage().recordsWritten()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'n':'x'", "'customer':'nobody'", "'owner':'nobody'", "'mail':'taken'"})
  void aBadEventTakesNoGoodOneOfItsKeyWithIt(String bad) {
    SimulatedApp app =
        app(
            Field.number("n"),
            Field.text("a"),
            lookup(),
            Field.users("owner"),
            Field.text("mail").unique());
    app.insert(Map.of("key", "other", "mail", "taken"));
    FakeWorker sink =
        sink(app)
            .send("{'key':'K','n':1}", "{'key':'K','a':'lost'," + bad + "}", "{'key':'K','n':2}")
            .drain();

    assertThat(sink.rejected()).containsExactly(1L);
    assertThat(record(app, "K").values()).containsEntry("n", "2").containsEntry("a", "");
  }

  @ParameterizedTest
  @CsvSource({"customer,nobody,C-1", "owner,nobody,sales-01", "mail,taken,free"})
  void aBadValueIsRejectedAlthoughALaterEventOverwritesIt(String field, String bad, String good) {
    SimulatedApp app =
        app(Field.text("a"), lookup(), Field.users("owner"), Field.text("mail").unique());
    app.insert(Map.of("key", "other", "mail", "taken"));
    FakeWorker sink =
        sink(app)
            .send(Map.of("key", "K", "a", "lost", field, bad), Map.of("key", "K", field, good))
            .drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(record(app, "K").text("a")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void requiredIsJudgedOnTheRecordAsEachEventFindsIt(boolean canRead) {
    SimulatedApp app = app(Field.text("name").required(), Field.text("a"), Field.text("b"));
    if (!canRead) {
      app.apiToken().permit(Permission.ADD, Permission.EDIT);
    }
    FakeWorker sink =
        sink(app)
            .send("{'key':'K','a':'lost'}", "{'key':'K','name':'N'}", "{'key':'K','b':'kept'}")
            .drain();

    assertThat(sink.letters)
        .singleElement()
        .satisfies(letter -> assertThat(letter.reason()).contains("offset 0", "\"name\""));
    assertThat(record(app, "K").values()).containsEntry("a", "").containsEntry("b", "kept");
    assertThat(app.usage().rollbacks()).isEqualTo(canRead ? 0 : 1);
  }

  @Test
  void numberKeysAreComparedByValue() {
    SimulatedApp app = kintone.createApp("Numbers", Field.number("key").unique(), Field.text("a"));
    FakeWorker sink = sink(app).send("{'key':5,'a':'1'}", "{'key':'5.0','a':'2'}").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(app.records())
        .singleElement()
        .satisfies(record -> assertThat(record.text("a")).isEqualTo("2"));
  }

  @Test
  void deletingAKeyThatIsNotThereSucceedsWithoutAWrite() {
    SimulatedApp app = app();
    FakeWorker sink = sink(app, "delete.enabled", "true").tombstone("K").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(app.usage().writeCalls()).isZero();
  }

  @Test
  void aRecordIsDeletedAlthoughTheFormWouldNoLongerTakeItsKey() {
    SimulatedApp texts = app();
    SimulatedApp numbers = kintone.createApp("Numbers", Field.number("key").unique());
    List<SimulatedApp> apps = List.of(texts, numbers);
    apps.forEach(app -> app.insert(Map.of("key", "7")));
    texts.form().change("key", field -> field.minLength(3));
    numbers.form().change("key", field -> field.minValue(100));

    for (SimulatedApp app : apps) {
      FakeWorker sink =
          sink(app, "delete.enabled", "true").tombstone("7").tombstone("8").send("{'key':9}");

      assertThat(sink.drain().rejected()).containsExactly(2L);
      assertThat(app.size()).isZero();
    }
  }

  @Test
  void aRecordThatSomeoneDeletesMeanwhileCountsAsDeleted() {
    SimulatedApp app = app();
    long id = app.insert(Map.of("key", "K"));
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.before(call -> app.delete(id)));

    assertThat(sink(app, "delete.enabled", "true").tombstone("K").drain().letters).isEmpty();
    assertThat(app.usage().rollbacks()).isEqualTo(1);
  }

  @Test
  void deletionsThatKeepLosingARaceWithSomeoneElsesAllSucceed() {
    SimulatedApp app = app();
    FakeWorker sink = sink(app, "delete.enabled", "true");
    for (int i = 0; i < 6; i++) {
      app.insert(Map.of("key", "K" + i));
      sink.tombstone("K" + i);
    }
    Deque<Long> ids = new ArrayDeque<>(List.of(6L, 5L, 4L, 1L));
    kintone
        .faults()
        .on(ApiCall::isWrite)
        .times(4)
        .inject(Fault.before(call -> app.delete(ids.remove())));

    assertThat(sink.drain().letters).isEmpty();
    assertThat(app.size()).isZero();
  }

  private static FakeWorker twoThousandWithOneBad(FakeWorker sink, String bad) {
    IntStream.range(0, 2000)
        .forEach(i -> sink.send("{'key':'K" + i + "'," + (i == 137 ? bad : "'n':1") + "}"));
    return sink;
  }

  @ParameterizedTest
  @ValueSource(strings = {"'n':'x'", "'owner':'nobody'"})
  void oneBadEventCostsOneEvent(String bad) {
    SimulatedApp app = app(Field.number("n"), Field.users("owner"));

    assertThat(twoThousandWithOneBad(sink(app), bad).drain().rejected()).containsExactly(137L);
    assertThat(app.size()).isEqualTo(1999);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'n':'x'", "'owner':'nobody'"})
  void withoutToleranceNothingFromTheBadEventOnIsWrittenOrCommitted(String bad) {
    SimulatedApp app = app(Field.number("n"), Field.users("owner"));
    FakeWorker sink = twoThousandWithOneBad(sink(app, "errors.tolerance", "none"), bad);

    assertThatThrownBy(sink::drain).hasMessageContaining("Tolerance exceeded");
    assertThat(sink.commit().committed()).isEqualTo(137);
    assertThat(sink.rejected()).containsExactly(137L);
    assertThat(app.size()).isEqualTo(137);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void oneUnknownLookupValueCostsOneEventAndNoBackoff(boolean as520) {
    SimulatedApp app = app(lookup());
    if (as520) {
      kintone.faults().onAnyCall().inject(Fault.lookupErrorsAs520());
    }
    FakeWorker sink = sink(app);
    IntStream.range(0, 100)
        .forEach(i -> sink.send(Map.of("key", "K" + i, "customer", i == 61 ? "C-9" : "C-1")));

    assertThat(sink.drain().letters)
        .singleElement()
        .satisfies(
            letter ->
                assertThat(letter.reason())
                    .contains("\"K61\"", "\"customer\"", "\"C-9\"", "GAIA_LO04"));
    assertThat(app.size()).isEqualTo(99);
    assertThat(sink.metric("retries-total")).isZero();
  }

  @Test
  void ofTwoNewKeysWithOneUniqueValueTheFirstWins() {
    SimulatedApp app = app(Field.text("mail").unique());
    FakeWorker sink = sink(app).send("{'key':'A','mail':'m'}", "{'key':'B','mail':'m'}").drain();

    assertThat(sink.rejected()).containsExactly(1L);
    assertThat(app.records()).extracting(record -> record.text("key")).containsExactly("A");
  }

  @Test
  void uniqueValuesCanBeSwappedByWayOfAThird() {
    SimulatedApp app = app(Field.text("mail").unique());
    app.insert(Map.of("key", "A", "mail", "a"));
    app.insert(Map.of("key", "B", "mail", "b"));
    FakeWorker sink =
        sink(app)
            .send("{'key':'A','mail':'x'}", "{'key':'B','mail':'a'}", "{'key':'A','mail':'b'}")
            .drain();

    assertThat(sink.letters).isEmpty();
    assertThat(app.records()).extracting(record -> record.text("mail")).containsExactly("b", "a");
    assertThat(app.usage().writeCalls()).isEqualTo(1);
  }

  @Test
  void anEventThatUndoesAnEarlierOneIsNotTakenForUnchanged() {
    SimulatedApp app = app(Field.text("a"), Field.users("owner"));
    app.insert(Map.of("key", "K", "a", "old"));
    sink(app)
        .send("{'key':'K','a':'new','owner':'sales-01'}", "{'key':'K','a':'old','owner':null}")
        .drain();

    assertThat(record(app, "K").values())
        .containsEntry("a", "old")
        .containsEntry("owner", List.of());
  }

  @Test
  void aLockedDatabaseIsWaitedOut() {
    SimulatedApp app = app(Field.text("a"));
    kintone.faults().on(ApiCall::isWrite).times(2).inject(Fault.databaseLocked());
    FakeWorker sink = sink(app).send("{'key':'K','a':'1'}").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "K").revision()).isEqualTo(1);
    assertThat(sink.metric("retries-total")).isEqualTo(2);
  }

  @Test
  void whatIsAddedToTheFormWhileRunningIsWritten() {
    SimulatedApp app = app(Field.dropDown("choice", "old"));
    FakeWorker sink = sink(app).send("{'key':'A','choice':'old'}").drain();
    app.form().addOption("choice", "new");
    sink.send("{'key':'B','choice':'new'}").drain();
    app.form().add(Field.text("extra"));
    sink.send("{'key':'C','choice':'new','extra':'x'}").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(record(app, "B").text("choice")).isEqualTo("new");
    assertThat(record(app, "C").text("extra")).isEqualTo("x");
  }

  @Test
  void aFieldThatIsNoLongerRequiredRejectsNothing() {
    SimulatedApp app = app(Field.text("name").required(), Field.text("a"));
    FakeWorker sink = sink(app).send("{'key':'A','name':'N'}").drain();
    app.form().change("name", field -> field.required(false));

    assertThat(sink.send("{'key':'B','a':'1'}").drain().letters).isEmpty();
    assertThat(app.size()).isEqualTo(2);
  }
}
