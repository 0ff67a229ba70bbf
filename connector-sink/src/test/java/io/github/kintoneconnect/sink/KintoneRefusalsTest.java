package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Refusals that have nothing to do with the event that meets them. */
class KintoneRefusalsTest extends SinkTestBase {
  @Test
  void aConcurrentEditIsRetried() {
    SimulatedApp app = app();
    kintone.faults().on(ApiCall::isWrite).once().inject(Fault.concurrentEdit());

    FakeWorker sink = sink(app).send("{'key':'A'}").drain();

    assertThat(sink.letters).isEmpty();
    assertThat(sink.metric("retries-total")).isEqualTo(1);
    assertThat(app.size()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"upsert", "insert"})
  void whenBulkRequestsAreRefusedEachPlainCallIsFinishedOnItsOwn(String mode) {
    SimulatedApp app = app(Field.users("owner"));
    FakeWorker sink = sinkWithoutBulkRequests(app, "write.mode", mode);
    IntStream.range(0, 450)
        .forEach(i -> sink.send(Map.of("key", "K" + i, "owner", i == 320 ? "nobody" : USER)));

    assertThat(sink.drain().rejected()).containsExactly(320L);
    assertThat(app.size()).isEqualTo(449);
    assertThat(app.usage().recordsWritten()).isEqualTo(449);
    assertThat(sink.metric("batch-size-max")).isEqualTo(100);
    assertThat(sink.metric("retries-total")).isZero();
  }

  @Test
  void aLookupOntoAFieldThatIsNotUniqueIsNamedByTheDryRunAndTheTask() {
    SimulatedApp app = app(lookup());
    customers.form().change("code", code -> code.unique(false));
    FakeWorker sink = sink(app).send("{'key':'A','customer':'C-1'}");
    String warning = "The lookup \"customer\" looks up the field \"code\" of app " + customers.id();

    List<DryRun.Outcome> outcomes =
        DryRun.of(
            sink.settings,
            List.of(new SinkRecord("events", 0, null, null, null, Map.of("key", "A"), 0)));

    assertThat(outcomes.get(0).warnings()).singleElement().asString().startsWith(warning);
    assertThatThrownBy(sink::drain).hasMessageContainingAll("GAIA_LO03", warning);
    assertThat(sink.letters).isEmpty();
  }

  @Test
  void anAddedRecordThatOmitsAFieldWithAMinimumLengthIsRejectedWithoutARollback() {
    SimulatedApp app = app(Field.text("short").minLength(2));

    FakeWorker sink =
        sink(app).send("{'key':'A'}", "{'key':'B','short':'ab'}", "{'key':'B'}").drain();

    assertThat(sink.rejected()).containsExactly(0L);
    assertThat(sink.letters.get(0).reason()).contains("at least 2 characters");
    assertThat(app.usage().rollbacks()).isZero();
  }
}
