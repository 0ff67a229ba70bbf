package io.github.kintoneconnect.source;

import static io.github.kintoneconnect.source.Pipeline.header;
import static io.github.kintoneconnect.source.Pipeline.story;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The worker's side is played here as Kafka's sources have it, and run for real in
 * RefusedMessagesIT.
 */
@Timeout(60)
class RefusedMessagesTest {
  @RegisterExtension final Pipeline pipeline = new Pipeline().set("errors.tolerance", "ALL");

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4})
  void aRefusedRecordFailsTheTaskAndIsReadAgainWhateverOffsetIsCommitted(int refused) {
    SimulatedApp app = pipeline.app(4);
    List<SourceRecord> messages = pipeline.start().take();
    messages.forEach(pipeline.offsets::acknowledge);

    pipeline.reportUnwritten(messages.get(3));
    pipeline.reportUnwritten(messages.get(refused - 1));

    assertThatThrownBy(pipeline::poll)
        .isInstanceOf(ConnectException.class)
        .hasMessageContainingAll(
            "record 4 of app " + app.id(), "oversized.record.mode=trim", "max.request.size");
    assertThat(story(pipeline.start().drain())).isEqualTo(story(messages.subList(refused - 1, 4)));
  }

  @Test
  void aRefusedTombstoneOfAChangedKeyIsSentAgain() {
    SimulatedApp app = pipeline.app(AppSpec.named("Keyed").fields(Field.text("key").unique()));
    app.insert(Map.of("key", "A"));
    pipeline.set("key.field", "key").start().drain();
    app.update(1, Map.of("key", "B"));
    List<SourceRecord> messages = pipeline.start().take();
    messages.forEach(pipeline.offsets::acknowledge);

    pipeline.reportUnwritten(messages.get(0));

    assertThat(pipeline.start().drain())
        .extracting(message -> header(message, "kintone.op"))
        .containsExactly("delete", "change");
  }

  @Test
  void aLaterHeartbeatDoesNotPassARefusedDeletion() {
    SimulatedApp app = pipeline.app(2);
    pipeline.set("heartbeat.interval.ms", 60_000).start().drain();
    app.delete(1);
    List<SourceRecord> messages = pipeline.run(Duration.ofMinutes(7));
    assertThat(header(messages.get(messages.size() - 1), "kintone.op")).isEqualTo("heartbeat");

    messages.stream().filter(message -> message.value() == null).forEach(pipeline::reportUnwritten);

    assertThat(story(pipeline.start().drain())).containsExactly("delete 1");
  }

  @Test
  void aRecordThatATransformCopiesAndThenFiltersIsNoFailure() {
    pipeline.app(2);
    List<SourceRecord> messages = pipeline.set("transforms", "route,drop").start().take();
    SourceRecord first = messages.get(0);

    first.newRecord(
        "other", null, first.keySchema(), first.key(), first.valueSchema(), first.value(), null);
    pipeline.reportUnwritten(first);
    pipeline.offsets.acknowledge(messages.get(1));

    assertThat(pipeline.drain()).isEmpty();
    assertThat(pipeline.start().drain()).isEmpty();
    assertThat(pipeline.log()).doesNotContain("WARN", "ERROR");
  }

  @Test
  void aRecordThatTheWorkerCouldNotConvertIsNamedInTheLog() {
    SimulatedApp app = pipeline.app(1);

    pipeline.reportUnwritten(pipeline.start().take().get(0));

    assertThat(pipeline.log()).contains("Record 1 of app " + app.id() + " could not be converted");
  }
}
