package io.github.kintoneconnect.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import io.github.kintoneconnect.source.KintoneSourceTask;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTaskContext;
import org.apache.kafka.connect.storage.OffsetStorageReader;

/**
 * One app of a two-way sync with its source and its sink, each of which moves only when told to.
 */
final class SyncedApp implements AutoCloseable {
  private static final Duration POLL = Duration.ofSeconds(30);
  private static final AtomicInteger NAMES = new AtomicInteger();

  final SimulatedApp app;
  final FakeWorker sink;

  /** The source's messages that the other app's sink has not been given yet. */
  final Deque<SourceRecord> outbox = new ArrayDeque<>();

  private final KintoneSimulator kintone;
  private final Map<String, String> sourceSettings = new HashMap<>();
  private KintoneSourceTask source;
  private Map<String, ?> offset;
  private boolean idle;

  SyncedApp(KintoneSimulator kintone, boolean wins, boolean deletes) {
    this.kintone = kintone;
    app =
        kintone.createApp(
            "Synced", Field.text("key").unique(), Field.text("note"), Field.text("sync"));
    sink =
        new FakeWorker(
            kintone,
            app,
            "sync.field",
            "sync",
            "sync.conflict.winner",
            wins ? "this_app" : "other_app",
            "delete.enabled",
            Boolean.toString(deletes),
            "linger.ms",
            "0",
            "kintone.daily.request.budget",
            "0");
    sourceSettings.putAll(
        Map.of(
            "name",
            "source-" + NAMES.incrementAndGet(),
            "kintone.base.url",
            kintone.baseUrl(),
            "kintone.api.token",
            app.token(),
            "kintone.apps",
            Long.toString(app.id()),
            "key.field",
            "key",
            "sync.field",
            "sync",
            "deletes.interval.ms",
            Long.toString(POLL.toMillis()),
            "kintone.daily.request.budget",
            "0"));
    restartSource();
  }

  /** Restarts the source with a setting changed. */
  void setOnSource(String name, String value) {
    sourceSettings.put(name, value);
    restartSource();
  }

  /** Restarts the sink with a setting changed. */
  void setOnSink(String name, String value) {
    sink.settings.put(name, value);
    sink.commit().crash();
  }

  /** A person adds or edits the record with this key. */
  void save(String key, String note) {
    app.find("key", key)
        .ifPresentOrElse(
            record -> app.update(record.id(), Map.of("note", note)),
            () -> app.insert(Map.of("key", key, "note", note)));
  }

  void delete(String key) {
    app.find("key", key).ifPresent(record -> app.delete(record.id()));
  }

  Map<String, String> notes() {
    return app.records().stream()
        .collect(Collectors.toMap(record -> record.text("key"), record -> record.text("note")));
  }

  /** Lets the source look for changes and deletions. */
  void poll() {
    kintone.clock().advance(POLL);
    idle = false;
    while (!idle) {
      try {
        for (SourceRecord message :
            Objects.requireNonNullElse(source.poll(), List.<SourceRecord>of())) {
          outbox.add(message);
          offset = message.sourceOffset();
        }
      } catch (InterruptedException e) {
        throw new AssertionError(e);
      }
    }
  }

  /** Has the other app's sink deal with up to so many waiting messages. It commits no offset. */
  void sendTo(SyncedApp other, int messages) {
    for (int i = 0; i < messages && !outbox.isEmpty(); i++) {
      SourceRecord message = outbox.remove();
      other.sink.append(
          FakeWorker.TOPIC,
          message.keySchema(),
          message.key(),
          message.valueSchema(),
          message.value(),
          message.headers());
    }
    do {
      other.sink.step();
    } while (other.sink.metric("buffered-events") > 0);
  }

  /** A poll, and all that it brings. */
  void syncTo(SyncedApp other) {
    poll();
    sendTo(other, Integer.MAX_VALUE);
  }

  /** Runs both directions until a whole round has nothing to say. */
  void settleWith(SyncedApp other) {
    for (int round = 0; ; round++) {
      assertThat(round).as("rounds before silence").isLessThan(8);
      long before = writes() + other.writes();
      syncTo(other);
      other.syncTo(this);
      if (before == writes() + other.writes()) {
        return;
      }
    }
  }

  long writes() {
    return app.usage().recordsWritten();
  }

  void restartSource() {
    if (source != null) {
      source.stop();
    }
    source = new KintoneSourceTask(kintone.clock(), wait -> idle = true);
    source.initialize(new Stored());
    source.start(sourceSettings);
  }

  @Override
  public void close() {
    source.stop();
    sink.close();
  }

  private final class Stored implements SourceTaskContext, OffsetStorageReader {
    @Override
    public Map<String, String> configs() {
      return sourceSettings;
    }

    @Override
    public OffsetStorageReader offsetStorageReader() {
      return this;
    }

    @Override
    public <T> Map<String, Object> offset(Map<String, T> partition) {
      return offset == null ? null : new HashMap<>(offset);
    }

    @Override
    public <T> Map<Map<String, T>, Map<String, Object>> offsets(
        Collection<Map<String, T>> partitions) {
      Map<Map<String, T>, Map<String, Object>> found = new HashMap<>();
      partitions.forEach(partition -> found.put(partition, offset(partition)));
      return found;
    }
  }
}
