package io.github.kintoneconnect.sink;

import io.github.kintoneconnect.common.PluginVersion;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.task.StartedSinkTask;
import java.time.Clock;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTask;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** Writes the events of some partitions to Kintone. */
public final class KintoneSinkTask extends SinkTask {
  private final Clock clock;
  private final Executor executor;
  private @Nullable StartedSinkTask startedTask;

  /** The task as Connect creates it. */
  public KintoneSinkTask() {
    this(Clock.systemUTC(), KintoneSinkTask::runInBackground);
  }

  /**
   * A task for tests and benchmarks.
   *
   * @param executor runs the calls to Kintone. With {@code Runnable::run}, {@link #put} returns
   *     only when all that is due has been done
   */
  public KintoneSinkTask(Clock clock, Executor executor) {
    this.clock = clock;
    this.executor = executor;
  }

  @Override
  public String version() {
    return PluginVersion.current();
  }

  @Override
  public void start(Map<String, String> settings) {
    SinkConfigValidator.logWarnings(settings);
    startedTask = new StartedSinkTask(new SinkConfig(settings), context, executor, clock);
  }

  @Override
  public void open(Collection<TopicPartition> partitions) {
    started().assign(partitions);
  }

  @Override
  public void put(Collection<SinkRecord> records) {
    started().put(records);
  }

  @Override
  public Map<TopicPartition, OffsetAndMetadata> preCommit(
      Map<TopicPartition, OffsetAndMetadata> consumed) {
    return started().committable(consumed);
  }

  @Override
  public void close(Collection<TopicPartition> partitions) {
    started().revoke(partitions);
  }

  @Override
  public void stop() {
    if (startedTask != null) {
      startedTask.close();
    }
  }

  private StartedSinkTask started() {
    return Objects.requireNonNull(startedTask, "The task has not started.");
  }

  /** A thread is cheap beside a call to Kintone, and an idle task then holds none. */
  private static void runInBackground(Runnable step) {
    Map<String, String> logContext =
        Objects.requireNonNullElse(MDC.getCopyOfContextMap(), Map.of());
    Thread thread =
        new Thread(
            () -> {
              MDC.setContextMap(logContext);
              step.run();
            },
            Thread.currentThread().getName() + "-kintone");
    thread.setDaemon(true);
    thread.start();
  }
}
