package io.github.kintoneconnect.it.harness;

import io.github.kintoneconnect.cluster.ConnectClient;
import io.github.kintoneconnect.cluster.Connector;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import io.github.kintoneconnect.cluster.ProcessLog;
import io.github.kintoneconnect.cluster.ProjectCheckout;
import io.github.kintoneconnect.cluster.Topics;
import io.github.kintoneconnect.cluster.Worker;
import io.github.kintoneconnect.cluster.WorkerOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * One test's view of the shared cluster. Other tests run on it at the same time, so name every
 * topic and connector with {@link #name}; the connectors so named are deleted when the test ends.
 */
public final class TestCluster implements AutoCloseable {
  private static final int EXCERPT_LINES = 60;

  /** Dumps of settings, and the access log of the polls for a status. */
  private static final Pattern NOISE = Pattern.compile("Config values: |\"GET /\\S* HTTP/");

  private final SharedCluster shared;
  private final String prefix;
  private final Map<Worker, ProcessLog> sharedWorkers = new ConcurrentHashMap<>();
  private final List<Worker> ownWorkers = new CopyOnWriteArrayList<>();
  private final AtomicInteger ownWorkerNumbers = new AtomicInteger();

  TestCluster(SharedCluster shared, Class<?> testClass) {
    this.shared = shared;
    this.prefix =
        "t"
            + shared.nextTestNumber()
            + "-"
            + testClass.getSimpleName().toLowerCase(Locale.ROOT)
            + "-";
  }

  /** A name that only this test uses; the same one for the same role. */
  public String name(String role) {
    return prefix + role;
  }

  /** A folder of this test's own, not yet created, that is kept with the logs. */
  public Path directory(String role) {
    return shared.directory(name(role));
  }

  public String bootstrapServers() {
    return shared.bootstrapServers();
  }

  public Topics topics() {
    return shared.topics();
  }

  /** Creates the topic {@code name(role)} and returns that name. */
  public String createTopic(String role, int partitions) {
    topics().create(name(role), partitions);
    return name(role);
  }

  public AvroFormat avro() {
    return shared.avro();
  }

  /** The default shared worker. Never stop a shared worker: see {@link #startWorker}. */
  public Worker worker() {
    return worker(SharedWorker.DEFAULT);
  }

  public Worker worker(SharedWorker kind) {
    Worker worker = shared.worker(kind);
    sharedWorkers.computeIfAbsent(worker, it -> it.log().fromNow());
    return worker;
  }

  /**
   * Starts a worker that this test may stop, kill or set up differently. It has the plugins of the
   * shared ones, forms a group with this test's other workers, and ends with the test.
   */
  public Worker startWorker(UnaryOperator<WorkerOptions> changes) {
    Worker worker =
        changes
            .apply(shared.workerOptions(name("group")))
            .start(directory("worker-" + ownWorkerNumbers.incrementAndGet()));
    ownWorkers.add(worker);
    return worker;
  }

  /** Boots a standalone worker with these connectors. It ends with the test. */
  public Worker startStandaloneWorker(List<ConnectorDefinition> connectors) {
    Worker worker =
        shared
            .workerOptions(name("group"))
            .startStandalone(directory("worker-" + ownWorkerNumbers.incrementAndGet()), connectors);
    ownWorkers.add(worker);
    return worker;
  }

  /** Creates the connector {@code name(role)} on the default worker, without waiting for it. */
  public Connector deploy(String role, Map<String, String> config) {
    return deploy(worker(), role, config);
  }

  public Connector deploy(Worker worker, String role, Map<String, String> config) {
    return worker.connect().create(new ConnectorDefinition(name(role), config));
  }

  /** A file of config-examples/, under a name of this test's own. */
  public ConnectorDefinition example(String fileName) {
    ConnectorDefinition example =
        ConnectorDefinition.read(
            ProjectCheckout.root().resolve("config-examples").resolve(fileName));
    return example.named(name(example.name()));
  }

  /** For each worker in use, the last of what it logged about this test. */
  List<String> logExcerpts() {
    List<String> excerpts = new ArrayList<>();
    for (ProcessLog log : sharedWorkers.values()) {
      List<String> lines =
          log.entriesWith(prefix).stream()
              .filter(NOISE.asPredicate().negate())
              .flatMap(String::lines)
              .toList();
      excerpts.add(
          lines.isEmpty()
              ? log.tail(EXCERPT_LINES)
              : "The last entries on "
                  + prefix
                  + "* in "
                  + log.file()
                  + ":\n"
                  + String.join(
                      "\n",
                      lines.subList(Math.max(0, lines.size() - EXCERPT_LINES), lines.size())));
    }
    ownWorkers.forEach(worker -> excerpts.add(worker.log().tail(EXCERPT_LINES)));
    return excerpts;
  }

  /** Called by JUnit, after the test's own after methods. */
  @Override
  public void close() {
    ownWorkers.forEach(Worker::close);
    for (Worker worker : sharedWorkers.keySet()) {
      ConnectClient connect = worker.connect();
      connect.connectorNames().stream()
          .filter(name -> name.startsWith(prefix))
          .forEach(name -> connect.connector(name).delete());
    }
  }
}
