package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.FaultRule;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.Gate;
import io.github.kintoneconnect.simulator.Permission;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FailuresTest extends SinkTestBase {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final SimulatedApp app = app(Field.number("n"), Field.text("mail").unique(), lookup());

  private static Arguments fault(String cause, Consumer<FailuresTest> change) {
    return Arguments.of(cause, change);
  }

  static Stream<Arguments> setUpFaults() {
    return Stream.of(
        fault("GAIA_IA02", test -> test.app.apiToken().revoke()),
        fault("GAIA_AP01", test -> test.app.deleteApp()),
        fault("GAIA_NO01", test -> test.app.apiToken().permit(Permission.VIEW)),
        fault(
            "delete.enabled needs permission to view",
            test -> test.app.apiToken().permit(Permission.ADD, Permission.EDIT, Permission.DELETE)),
        fault(
            "\"customer\" reads an app that these credentials cannot view",
            test -> test.customers.apiToken().permit(Permission.ADD)),
        fault(
            "Prohibit duplicate values",
            test -> test.app.form().change("key", key -> key.unique(false))),
        fault("has no field \"key\"", test -> test.app.form().rename("key", "code")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("setUpFaults")
  void aSetUpFaultFailsTheTaskAndRejectsNothing(String cause, Consumer<FailuresTest> change) {
    FakeWorker sink = sink(app, "delete.enabled", "true").send("{'key':'A'}").drain();
    change.accept(this);
    sink.send("{'key':'B','n':1,'customer':'C-1'}").tombstone("A");

    assertThatThrownBy(sink::drain)
        .hasMessageContaining(cause)
        .hasStackTraceContaining(cause)
        .satisfies(failure -> assertThat(failure.toString()).doesNotContain(app.token()));
    assertThat(sink.letters).isEmpty();
    assertThat(sink.commit().committed()).isEqualTo(1);
  }

  @Test
  void aLookupThatNoEventFillsNeedsNoToken() {
    FakeWorker sink = sink(app);
    sink.settings.put("kintone.api.token", app.token());

    assertThat(sink.send("{'key':'A','customer':null}").drain().letters).isEmpty();
    assertThatThrownBy(sink.send("{'key':'B','customer':'C-1'}")::drain)
        .hasMessageContainingAll("kintone.api.token", "Add that app's API token");
  }

  @Test
  void aDeadLetterSaysAllThatIsNeededToFixItsEventAndNothingOfOthers() {
    app.insert(Map.of("key", "holder 1", "mail", "a"));
    app.insert(Map.of("key", "holder 2", "mail", "b"));
    FakeWorker sink =
        sink(app)
            .send("{'key':'A','mail':'a'}", "{'key':'fine'}", "{'key':'B','mail':'b'}")
            .drain();

    assertThat(sink.rejected()).containsExactly(0L, 2L);
    assertThat(sink.letters.get(1).reason())
        .contains("App " + app.id(), "events-0 offset 2", "key \"B\"", "CB_VA01", "error id ")
        .containsOnlyOnce("Field \"mail\"");
    assertThat(app.usage().rollbacks()).isEqualTo(1);
  }

  @Test
  void withoutAReporterTheTaskFailsWithTheSameText() {
    String reason =
        sink(app).send("{'key':'A'}", "{'key':'B','n':'x'}").drain().letters.get(0).reason();
    FakeWorker sink = sink(app).send("{'key':'A'}", "{'key':'B','n':'x'}", "{'key':'C'}");
    sink.hasReporter = false;

    assertThatThrownBy(sink::drain).hasMessageStartingWith(reason);
    assertThat(sink.commit().committed()).isEqualTo(1);
    assertThat(app.size()).isEqualTo(1);
  }

  @Test
  void anOffsetWaitsForItsDeadLetter() {
    CompletableFuture<Void> stored = new CompletableFuture<>();
    FakeWorker sink =
        sink(app, "consumer.override.max.poll.interval.ms", "60")
            .send("{'key':'A'}", "{'key':'B','n':'x'}", "{'key':'C'}");
    sink.letterStored = () -> stored;

    assertThat(sink.runFor(Duration.ofMinutes(1)).committed()).isEqualTo(1);
    stored.complete(null);
    assertThat(sink.commit().committed()).isEqualTo(3);
    assertThat(sink.letters).hasSize(1);
  }

  @Test
  void aDeadLetterThatCannotBeStoredFailsTheTask() {
    FakeWorker sink = sink(app, "linger.ms", "0").send("{'key':'B','n':'x'}");
    sink.letterStored = () -> CompletableFuture.failedFuture(new IOException("too large"));
    sink.poll();

    assertThat(sink.commit().committed()).isZero();
    assertThatThrownBy(sink::poll)
        .hasMessageContaining("Could not store the dead letter for events-0 offset 0");
  }

  @Test
  void aLostResponseIsLookedForBeforeAnythingIsJudgedAgain() {
    app.form().add(Field.text("name").required());
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.loseResponse());
    FakeWorker sink = sink(app).send("{'key':'K','n':1}", "{'key':'K','name':'N'}").drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(record(app, "K").text("n")).isEmpty();
    assertThat(app.usage().writeCalls()).isEqualTo(1);
  }

  @Test
  void aPartialReadIsNotTakenForMissingRecords() {
    app.seed(10, i -> Map.of("key", "K" + i));
    kintone
        .faults()
        .on(call -> call.query().contains("key in"))
        .once()
        .inject(Fault.filterAborted());
    FakeWorker sink = sink(app, "delete.enabled", "true");
    IntStream.range(0, 10).forEach(i -> sink.tombstone("K" + i));
    sink.drain();

    assertThat(app.size()).isZero();
  }

  @Test
  void aCallThatIsTooLargeIsSplit() {
    kintone
        .faults()
        .on(call -> call.subRequests().stream().mapToInt(ApiCall::recordCount).sum() > 60)
        .inject(Fault.html(413));
    FakeWorker sink = sink(app);
    IntStream.range(0, 300).forEach(i -> sink.send(Map.of("key", "K" + i)));

    assertThat(sink.drain().letters).isEmpty();
    assertThat(app.size()).isEqualTo(300);
  }

  @Test
  void lingerAndBackoffAreNotCutShortByCommits() {
    FaultRule locked = kintone.faults().on(ApiCall::isWrite).once().inject(Fault.databaseLocked());
    FakeWorker sink = sink(app).send("{'key':'K'}").runFor(Duration.ofMillis(999)).commit();
    assertThat(app.usage().httpCalls()).isZero();

    sink.runFor(Duration.ofMillis(10));
    for (int i = 0; i < 20; i++) {
      sink.runFor(Duration.ofMillis(10));
    }
    assertThat(locked.hits()).isEqualTo(1);
    assertThat(sink.committed()).isZero();

    assertThat(sink.runFor(Duration.ofMillis(300)).committed()).isEqualTo(1);
  }

  @Test
  void anOutageEndsTheTaskAtTheRetryTimeout() {
    kintone.faults().onAnyCall().inject(Fault.html(503));
    FakeWorker sink = sink(app, "retry.timeout.ms", "60000").send("{'key':'K'}");

    assertThatThrownBy(sink::drain).hasMessageContainingAll("retry.timeout.ms", "503");
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void aCrowdedDomainIsGivenRoom() {
    kintone.faults().on(ApiCall::isWrite).inject(Fault.concurrencyRunning(100));
    FakeWorker sink =
        sink(app, "batch.size", "1", "bulk.max.requests", "1").send("{'key':'A'}", "{'key':'B'}");

    assertThat(sink.runFor(Duration.ofSeconds(2)).committed()).isEqualTo(1);
    assertThat(sink.runFor(Duration.ofSeconds(4)).committed()).isEqualTo(2);
  }

  @Test
  void theBufferIsBoundedInBytesAndSurvivesARebalance() {
    app.form().add(Field.textArea("body"));
    FaultRule outage = kintone.faults().onAnyCall().inject(Fault.html(503));
    FakeWorker sink = sink(app, "buffer.max.bytes", "100000");
    IntStream.range(0, 1_500)
        .forEach(i -> sink.send(Map.of("key", "K" + i, "body", "x".repeat(1_000))));

    assertThat(sink.runFor(Duration.ofMinutes(1)).metric("buffered-events")).isEqualTo(500);
    assertThat(sink.paused).isNotEmpty();
    sink.loseAndRegainPartitions();
    assertThat(sink.paused).isEmpty();
    outage.clear();
    sink.drain();
    assertThat(app.usage().recordsWritten()).isEqualTo(1_500);
  }

  @Test
  void groupsThatTheByteLimitCutsStillFillTheirRequests() {
    app.form().add(Field.textArea("body"));
    FakeWorker sink = sink(app, "buffer.max.bytes", "600000", "skip.unchanged", "false");
    IntStream.range(0, 1_000)
        .forEach(i -> sink.send(Map.of("key", "K" + i, "body", "x".repeat(1_000))));

    sink.drain();

    assertThat(sink.metric("batch-size-max")).isEqualTo(100);
    assertThat(sink.metric("batches-total")).isEqualTo(10);
  }

  @Test
  void anOutageEndsWhenAnotherTaskTakesItsEvents() {
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.databaseLocked());
    FakeWorker sink = sink(app, "retry.timeout.ms", "600000", "linger.ms", "0").send("{'key':'A'}");
    sink.poll();
    sink.regainAt(1);

    assertThat(sink.runFor(Duration.ofHours(2)).metric("outage-ms")).isZero();

    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.databaseLocked());
    sink.send("{'key':'B'}").drain();
    assertThat(app.find("key", "B")).isPresent();
  }

  @Test
  void aLongCallIsLookedAtLessAndLessOften() {
    Deque<Runnable> steps = new ArrayDeque<>();
    FakeWorker sink = sink(app, "linger.ms", "0").send("{'key':'A'}");
    sink.executor = steps::add;
    Instant end = kintone.clock().instant().plusSeconds(48);

    int looks = 0;
    for (; kintone.clock().instant().isBefore(end); looks++) {
      sink.step();
    }

    assertThat(steps).hasSize(1);
    assertThat(looks).isBetween(240, 1_000);
  }

  @Test
  void aHeldCallBlocksNeitherPutNorCommitNorLetsAnotherTaskWrite() throws InterruptedException {
    Gate gate = new Gate();
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.holdResponse(gate));
    List<Thread> threads = new ArrayList<>();
    List<FakeWorker> tasks =
        List.of(
            sink(app, "linger.ms", "0").send("{'key':'A'}"),
            sink(app, "linger.ms", "0").send("{'key':'B'}"));
    for (FakeWorker task : tasks) {
      task.executor =
          step -> {
            threads.add(new Thread(step));
            threads.get(threads.size() - 1).start();
          };
      task.poll();
      gate.awaitArrival(PATIENCE);
      task.poll();
      assertThat(task.commit().committed()).isZero();
    }
    await()
        .atMost(PATIENCE)
        .until(
            () -> threads.get(1).getState() == Thread.State.WAITING || !threads.get(1).isAlive());
    gate.open();

    await()
        .atMost(PATIENCE)
        .until(() -> tasks.stream().allMatch(task -> task.commit().committed() == 1));
    assertThat(app.usage().overlappingWrites()).isZero();
  }

  @Test
  void aCallThatOutlastsARebalanceSettlesOnlyThePartitionsThatStayed() throws InterruptedException {
    Gate gate = new Gate();
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.holdResponse(gate));
    FakeWorker sink =
        sink(app, "linger.ms", "0", "consumer.override.max.poll.interval.ms", "30")
            .send("{'key':'A','n':1}", "{'key':'bad','n':'x'}")
            .append("stays", null, null, null, Map.of("key", "B"));
    List<Thread> calls = new ArrayList<>();
    sink.executor =
        step -> {
          calls.add(new Thread(step));
          calls.get(calls.size() - 1).start();
        };
    sink.poll();
    gate.awaitArrival(PATIENCE);

    sink.loseAndRegain(Set.of(new TopicPartition(FakeWorker.TOPIC, 0)));
    sink.send("{'key':'A','n':2}").poll();
    gate.open();
    calls.get(0).join();

    assertThat(sink.commit().committed("stays")).isEqualTo(1);
    assertThat(sink.committed()).isZero();
    await().atMost(PATIENCE).until(() -> !sink.poll() && sink.commit().committed() == 3);
    assertThat(sink.rejected()).containsExactly(1L);
    assertThat(record(app, "A").text("n")).isEqualTo("2");
  }

  @Test
  void aTaskThatStopsLateLeavesItsSuccessorsMetrics() {
    FakeWorker old = sink(app).drain();
    FakeWorker successor = sink(app, "name", old.settings.get("name")).send("{'key':'K'}").drain();
    old.close();

    assertThat(successor.metric("written-total")).isEqualTo(1);
  }

  @Test
  void aCommitWaitsForAnInsertThatIsUnderWay() throws InterruptedException {
    Gate gate = new Gate();
    kintone.faults().on(ApiCall::isWrite).inject(Fault.holdResponse(gate));
    FakeWorker sink = sink(app, "write.mode", "insert", "linger.ms", "0").send("{'n':1}");
    sink.executor = step -> new Thread(step).start();
    sink.poll();
    gate.awaitArrival(PATIENCE);
    Thread committer = new Thread(sink::commit);
    committer.start();
    await()
        .atMost(PATIENCE)
        .until(() -> committer.getState() == Thread.State.TIMED_WAITING || !committer.isAlive());
    gate.open();
    committer.join();

    assertThat(sink.committed()).isEqualTo(1);
  }
}
