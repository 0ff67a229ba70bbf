package io.github.kintoneconnect.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A task between the simulator and a list that stands for its topics, on the simulator's clock. */
final class Pipeline implements BeforeEachCallback, AfterEachCallback {
  static final Instant START = Instant.parse("2026-04-01T00:10:10Z");
  static final Duration POLL = Duration.ofSeconds(30);

  /** Long enough for a poll and a deletion check, by default. */
  static final Duration ROUND = Duration.ofSeconds(331);

  final KintoneSimulator kintone = KintoneSimulator.startAt(START).gzip(false);
  final Map<String, String> settings =
      new HashMap<>(Map.of("name", "test", "kintone.base.url", kintone.baseUrl()));
  final StoredOffsets offsets = new StoredOffsets();
  final InMemorySignalTopic signals = new InMemorySignalTopic(kintone.clock());
  final List<SourceRecord> topic = new ArrayList<>();
  Duration workerClockError = Duration.ZERO;

  private final ByteArrayOutputStream log = new ByteArrayOutputStream();
  private final PrintStream console = System.err;
  private final List<Long> apps = new ArrayList<>();
  private KintoneSourceTask task;
  private Instant until = START;
  private boolean idle;

  /** An app with a text and a number, whose first records have settled. */
  SimulatedApp app(int records) {
    SimulatedApp app = app(AppSpec.named("Stock").fields(Field.text("title"), Field.number("qty")));
    if (records > 0) {
      app.seed(records, index -> Map.of("title", "t" + (index + 1), "qty", index + 1));
      kintone.clock().advance(Duration.ofMinutes(10));
    }
    return app;
  }

  SimulatedApp app(AppSpec spec) {
    SimulatedApp app = kintone.createApp(spec);
    apps.add(app.id());
    set("kintone.apps", apps.stream().map(String::valueOf).collect(Collectors.joining(",")));
    set("kintone.app." + app.id() + ".api.token", app.token());
    return app;
  }

  Pipeline set(String setting, Object value) {
    settings.put(setting, value.toString());
    return this;
  }

  /** Starts a task from the stored offsets, in place of any that runs. */
  Pipeline start() {
    stop();
    signals.forgetReader();
    task =
        new KintoneSourceTask(
            Clock.offset(kintone.clock(), workerClockError), this::pass, unused -> signals.open());
    task.initialize(offsets);
    task.start(settings);
    return this;
  }

  void stop() {
    if (task != null) {
      task.stop();
      task = null;
    }
  }

  /** The messages that need no waiting. */
  List<SourceRecord> drain() {
    return run(Duration.ZERO);
  }

  /** The messages of so much simulated time. */
  List<SourceRecord> run(Duration time) {
    return run(time, Integer.MAX_VALUE);
  }

  /**
   * The same, but the task dies and restarts once so many messages are stored, even inside a batch.
   */
  List<SourceRecord> run(Duration time, int crashAfter) {
    until = kintone.clock().instant().plus(time);
    idle = false;
    int before = topic.size();
    while (!idle) {
      for (SourceRecord message : fetch()) {
        store(message);
        if (topic.size() - before == crashAfter) {
          start();
          break;
        }
      }
    }
    return List.copyOf(topic.subList(before, topic.size()));
  }

  /** The messages of so much time, which reach the topic while their offsets are never stored. */
  List<SourceRecord> runWithoutCommit(Duration time) {
    Map<Map<String, ?>, Map<String, ?>> committed = Map.copyOf(offsets.all());
    List<SourceRecord> messages = run(time);
    offsets.all().clear();
    offsets.all().putAll(committed);
    return messages;
  }

  /** One poll, with the clock standing still. */
  List<SourceRecord> poll() {
    until = Instant.MIN;
    List<SourceRecord> messages = fetch();
    messages.forEach(this::store);
    return messages;
  }

  /** The next messages, which the caller stores or not. */
  List<SourceRecord> take() {
    until = Instant.MIN;
    List<SourceRecord> messages = List.of();
    while (messages.isEmpty()) {
      messages = fetch();
    }
    return messages;
  }

  /** As a worker reports a message that it has given up on. */
  void reportUnwritten(SourceRecord message) {
    task.commitRecord(message, null);
  }

  /** The last message of each record that has not been deleted. */
  Map<Long, Struct> compacted() {
    Map<Long, Struct> rows = new TreeMap<>();
    topic.forEach(message -> rows.compute(id(message), (id, old) -> value(message)));
    return rows;
  }

  long metric(SimulatedApp app, String name) {
    try {
      return (Long)
          ManagementFactory.getPlatformMBeanServer()
              .getAttribute(
                  new ObjectName(
                      "kafka.connect.kintone:type=source-metrics,connector=test,task=0,app="
                          + app.id()),
                  name);
    } catch (JMException e) {
      throw new AssertionError(e);
    }
  }

  String log() {
    return log.toString(UTF_8);
  }

  static long id(SourceRecord message) {
    return ((Struct) message.key()).getInt64("_id");
  }

  static Struct value(SourceRecord message) {
    return (Struct) message.value();
  }

  static Object header(SourceRecord message, String name) {
    var header = message.headers().lastWithName(name);
    return header == null ? null : header.value();
  }

  /** Each message as in {@code change 7@2} or {@code delete 7}. */
  static List<String> story(List<SourceRecord> messages) {
    return messages.stream()
        .map(
            message ->
                header(message, "kintone.op")
                    + " "
                    + id(message)
                    + (message.value() == null ? "" : "@" + value(message).get("_revision")))
        .toList();
  }

  static boolean isCount(ApiCall call) {
    return call.query().contains("$id <=");
  }

  private void store(SourceRecord message) {
    topic.add(message);
    offsets.acknowledge(message);
  }

  private List<SourceRecord> fetch() {
    try {
      return Objects.requireNonNullElse(task.poll(), List.of());
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  private void pass(Duration wait) {
    Instant now = kintone.clock().instant();
    idle = !now.isBefore(until);
    if (!idle) {
      kintone.clock().advance(Collections.min(List.of(wait, Duration.between(now, until))));
    }
  }

  @Override
  public void beforeEach(ExtensionContext context) {
    System.setErr(new PrintStream(log, true, UTF_8));
  }

  @Override
  public void afterEach(ExtensionContext context) {
    stop();
    kintone.close();
    System.setErr(console);
    console.print(log());
  }
}
