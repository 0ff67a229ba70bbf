package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.SimulatedApp;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Smaller batches save memory, and must not cost requests. */
class ManyAppsMemoryTest extends SinkTestBase {
  private static final int EVENTS = 3000;

  /** The form, a read for every 500 events, and a write for every 100. */
  private static final int FULL_REQUESTS = 2 + EVENTS / 500 + EVENTS / 100;

  @Test
  void tenAppsDoNotEachGatherABatchAndStillFillTheirRequests() {
    List<SimulatedApp> apps = Stream.generate(() -> app()).limit(10).toList();
    FakeWorker sink = sink(apps.get(0));
    for (SimulatedApp app : apps) {
      sink.settings.put("kintone.topic.t" + app.id() + ".app", "" + app.id());
      sink.settings.put("kintone.topic.t" + app.id() + ".api.token", app.token());
    }
    long mostBuffered = 0;
    for (int sent = 0; sent < EVENTS; sent += 300) {
      for (SimulatedApp app : apps) {
        for (int i = sent; i < sent + 300; i++) {
          sink.append("t" + app.id(), null, null, null, Map.of("key", "K" + i));
        }
        sink.poll();
        mostBuffered =
            Math.max(
                mostBuffered,
                apps.stream().mapToLong(it -> sink.metric("buffered-events", it.id())).sum());
      }
    }
    sink.drain();

    assertThat(mostBuffered).isBetween(2000L, 10 * 500L);
    for (SimulatedApp app : apps) {
      assertThat(app.size()).isEqualTo(EVENTS);
      assertThat(app.usage().countedRequests()).isEqualTo(FULL_REQUESTS);
    }
  }

  @Test
  void aBatchThatTheBufferCutsShortEndsAtAWholeRead() {
    SimulatedApp app = app();
    FakeWorker sink = sink(app, "buffer.max.bytes", "600000");
    IntStream.range(0, EVENTS).forEach(i -> sink.send(Map.of("key", "K" + i)));
    sink.drain();

    assertThat(sink.metric("batch-size-max")).isEqualTo(500);
    assertThat(app.usage().countedRequests()).isEqualTo(FULL_REQUESTS);
  }
}
