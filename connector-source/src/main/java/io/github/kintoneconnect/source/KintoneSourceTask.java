package io.github.kintoneconnect.source;

import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.client.text.UserText;
import io.github.kintoneconnect.common.PluginVersion;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.SourceConfig;
import io.github.kintoneconnect.source.delivery.UnwrittenMessageHandler;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import io.github.kintoneconnect.source.offset.SegmentedOffsets;
import io.github.kintoneconnect.source.read.AppReadScheduler;
import io.github.kintoneconnect.source.read.AppSupervisor;
import io.github.kintoneconnect.source.signal.SignalConsumerFactory;
import io.github.kintoneconnect.source.signal.SignalDispatcher;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.connect.source.SourceRecord;
import org.apache.kafka.connect.source.SourceTask;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads its share of the apps. */
public final class KintoneSourceTask extends SourceTask {
  private static final Logger LOG = LoggerFactory.getLogger(KintoneSourceTask.class);

  /** The connector numbers its tasks, and each takes every app at its place in the count. */
  static final String TASK_ID = "task.id";

  static final String TASK_COUNT = "task.count";

  private final Clock clock;
  private final IdleWaiter waiter;
  private final SignalConsumerFactory signalConsumers;
  private volatile @Nullable Started started;

  /** The producer can report a refusal after {@link #stop}, so this outlasts {@link #started}. */
  private volatile UnwrittenMessageHandler unwritten = new UnwrittenMessageHandler(Map.of());

  private record Started(
      KintoneClient client,
      AppReadScheduler scheduler,
      SignalDispatcher signals,
      List<AppMetrics> metrics) {}

  public KintoneSourceTask() {
    this(
        new MonotonicClock().withZone(ZoneOffset.UTC),
        wait ->
            TimeUnit.NANOSECONDS.sleep(
                Collections.min(List.of(wait, AppReadScheduler.LONGEST_WAIT)).toNanos()));
  }

  /**
   * A task on a given clock. It calls the waiter from {@link #poll}, and only when no call is
   * running and none is due.
   */
  public KintoneSourceTask(Clock clock, IdleWaiter waiter) {
    this(clock, waiter, SignalConsumerFactory.KAFKA);
  }

  KintoneSourceTask(Clock clock, IdleWaiter waiter, SignalConsumerFactory signalConsumers) {
    this.signalConsumers = signalConsumers;
    this.clock = clock;
    this.waiter = waiter;
  }

  @Override
  public String version() {
    return PluginVersion.current();
  }

  @Override
  public void start(Map<String, String> settings) {
    SourceConfigValidator.logWarnings(settings);
    SourceConfig config = new SourceConfig(settings);
    String connector = settings.getOrDefault("name", "kintone-source");
    int task = Integer.parseInt(settings.getOrDefault(TASK_ID, "0"));
    int tasks = Integer.parseInt(settings.getOrDefault(TASK_COUNT, "1"));
    List<AppConfig> apps = appsOf(config, settings);
    LOG.info(
        "Starting task {} of connector {} for the apps {}.",
        task,
        UserText.quote(connector),
        apps.stream().map(AppConfig::id).toList());
    unwritten = new UnwrittenMessageHandler(settings);
    List<SegmentedOffsets> offsets = offsets(apps);

    KintoneClient client = config.common().openClient(clock);
    List<AppMetrics> metrics =
        apps.stream()
            .map(app -> new AppMetrics("source-metrics", connector, task, app.id()))
            .toList();
    SignalDispatcher signals =
        new SignalDispatcher(
            config.signals(), signalConsumers, clock, "kintone-signals-" + connector + "-" + task);
    List<AppSupervisor> supervisors =
        IntStream.range(0, apps.size())
            .mapToObj(
                i ->
                    new AppSupervisor(
                        apps.get(i),
                        config.common(),
                        client,
                        offsets.get(i),
                        signals.add(
                            apps.get(i), offsets.get(i).stored().startingPoint(), metrics.get(i)),
                        clock,
                        metrics.get(i)))
            .toList();
    signals.start();
    started =
        new Started(
            client,
            new AppReadScheduler(
                supervisors, tasks, clock, "kintone-source-" + connector + "-" + task),
            signals,
            metrics);
  }

  private List<SegmentedOffsets> offsets(List<AppConfig> apps) {
    Map<Map<String, String>, Map<String, Object>> stored =
        context
            .offsetStorageReader()
            .offsets(apps.stream().map(app -> OffsetFormat.partition(app.id())).toList());
    return apps.stream()
        .map(
            app ->
                new SegmentedOffsets(
                    app.id(),
                    stored.get(OffsetFormat.partition(app.id())),
                    context.offsetStorageReader(),
                    unwritten.mayDropMessages()))
        .toList();
  }

  /** The share of the apps that the task with these settings reads. */
  static List<AppConfig> appsOf(SourceConfig config, Map<String, String> settings) {
    int task = Integer.parseInt(settings.getOrDefault(TASK_ID, "0"));
    int tasks = Integer.parseInt(settings.getOrDefault(TASK_COUNT, "1"));
    List<AppConfig> all = config.apps();
    return IntStream.range(0, all.size())
        .filter(index -> index % tasks == task)
        .mapToObj(all::get)
        .toList();
  }

  @Override
  public @Nullable List<SourceRecord> poll() throws InterruptedException {
    unwritten.throwIfRefused();
    Started current = started;
    List<SourceRecord> messages =
        current == null ? List.of() : current.scheduler().poll(waiter::await);
    return messages.isEmpty() ? null : messages;
  }

  @Override
  public void commitRecord(SourceRecord message, @Nullable RecordMetadata metadata) {
    if (metadata == null) {
      unwritten.notWritten(message);
    }
  }

  @Override
  public void stop() {
    Started current = started;
    started = null;
    if (current != null) {
      current.scheduler().close();
      current.signals().close();
      current.client().close();
      current.metrics().forEach(AppMetrics::close);
      LOG.info("The task has stopped reading.");
    }
  }
}
