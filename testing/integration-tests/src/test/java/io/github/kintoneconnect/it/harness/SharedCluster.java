package io.github.kintoneconnect.it.harness;

import io.github.kintoneconnect.cluster.FolderCleanup;
import io.github.kintoneconnect.cluster.PluginArchive;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.cluster.WorkerOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The broker, workers and schema registry of a whole test run. */
final class SharedCluster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SharedCluster.class);
  private static final Duration OFFSET_FLUSH_INTERVAL = Duration.ofSeconds(1);

  private final Path directory =
      ProjectCheckout.root().resolve("testing/integration-tests/target/cluster");
  private final AtomicInteger tests = new AtomicInteger();
  private final AvroConverter avroConverter = AvroConverter.configured();
  private final Path avroPlugin = avroConverter.pluginPath();
  private final Map<SharedWorker, LazyWorker> workers =
      Arrays.stream(SharedWorker.values())
          .collect(Collectors.toMap(Function.identity(), LazyWorker::new));
  private final SharedBroker broker = SharedBroker.configured();
  private final String bootstrapServers;
  private final PluginArchive archive;
  private final Topics topics;
  private final SchemaRegistry registry;

  SharedCluster() {
    Path zip = PluginArchive.built();
    FolderCleanup.delete(directory);
    bootstrapServers = timed("broker", () -> broker.start(directory("broker")));
    archive = PluginArchive.unzip(zip);
    topics = new Topics(bootstrapServers);
    registry = new SchemaRegistry();
  }

  int nextTestNumber() {
    return tests.incrementAndGet();
  }

  Path directory(String name) {
    return directory.resolve(name);
  }

  String bootstrapServers() {
    return bootstrapServers;
  }

  Topics topics() {
    return topics;
  }

  AvroFormat avro() {
    return new AvroFormat(avroConverter, registry);
  }

  Worker worker(SharedWorker kind) {
    return workers.get(kind).get();
  }

  /** What all workers have in common: the built archive, the Avro converter and quick commits. */
  WorkerOptions workerOptions(String group) {
    return WorkerOptions.forBroker(bootstrapServers)
        .group(group)
        .pluginPath(archive.pluginPath())
        .pluginPath(avroPlugin)
        .offsetFlushInterval(OFFSET_FLUSH_INTERVAL);
  }

  @Override
  public void close() {
    workers.values().forEach(LazyWorker::close);
    topics.close();
    broker.close();
    registry.close();
    archive.close();
  }

  private static <T> T timed(String name, Supplier<T> start) {
    long before = System.nanoTime();
    T started = start.get();
    LOG.info("Started {} in {} ms", name, Duration.ofNanos(System.nanoTime() - before).toMillis());
    return started;
  }

  /** Has a lock of its own, so that one worker's start does not hold up tests on another. */
  private final class LazyWorker {
    private final SharedWorker kind;
    private @Nullable Worker worker;
    private @Nullable RuntimeException failure;

    LazyWorker(SharedWorker kind) {
      this.kind = kind;
    }

    synchronized Worker get() {
      if (failure != null) {
        throw new IllegalStateException(kind.group() + " failed to start earlier", failure);
      }
      if (worker == null) {
        WorkerOptions options = kind.configure(workerOptions(kind.group()));
        try {
          worker = timed(kind.group(), () -> options.start(directory(kind.group())));
        } catch (RuntimeException e) {
          failure = e;
          throw e;
        }
      }
      return worker;
    }

    synchronized void close() {
      if (worker != null) {
        worker.close();
      }
    }
  }
}
