package io.github.kintoneconnect.cluster;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Describes a worker. Distributed workers started with the same broker and {@link #group} form one
 * cluster.
 *
 * <p>Converters default to JSON with schemas, the config providers {@code env} and {@code file} are
 * on, and the tasks' consumers and producers keep Kafka's defaults.
 */
public final class WorkerOptions {

  private final Map<String, String> settings = new HashMap<>();
  private final Map<String, String> environment = new HashMap<>();
  private final List<Path> pluginPaths = new ArrayList<>();
  private final List<String> jvmFlags = new ArrayList<>();
  private KafkaVersion version = KafkaVersion.KAFKA_4;
  private JvmTuning tuning = JvmTuning.QUICK_START;
  private int heapMegabytes = 512;
  private int preferredPort = LoopbackPorts.ANY;

  private WorkerOptions(String bootstrapServers) {
    settings.put("bootstrap.servers", bootstrapServers);
    settings.put("key.converter", "org.apache.kafka.connect.json.JsonConverter");
    settings.put("value.converter", "org.apache.kafka.connect.json.JsonConverter");
    settings.put("plugin.discovery", "service_load");
    settings.put("config.providers", "env,file");
    settings.put(
        "config.providers.env.class",
        "org.apache.kafka.common.config.provider.EnvVarConfigProvider");
    settings.put(
        "config.providers.file.class",
        "org.apache.kafka.common.config.provider.FileConfigProvider");
    for (String store : List.of("config", "offset", "status")) {
      settings.put(store + ".storage.replication.factor", "1");
    }
    settings.put("offset.storage.partitions", "1");
    settings.put("status.storage.partitions", "1");
    settings.put("scheduled.rebalance.max.delay.ms", "0");
    // A worker learns of a rebalance from its next heartbeat.
    settings.put("heartbeat.interval.ms", "1000");
  }

  /** For a worker of the group {@code connect} on any broker, local or not. */
  public static WorkerOptions forBroker(String bootstrapServers) {
    return new WorkerOptions(bootstrapServers).group("connect");
  }

  /** The cluster to join, which also names its internal topics. */
  public WorkerOptions group(String id) {
    return setting("group.id", id)
        .setting("config.storage.topic", id + "-configs")
        .setting("offset.storage.topic", id + "-offsets")
        .setting("status.storage.topic", id + "-status");
  }

  public WorkerOptions version(KafkaVersion version) {
    this.version = version;
    return this;
  }

  /** Runs every source task in transactions. All workers of a group must agree on this. */
  public WorkerOptions exactlyOnceSource() {
    return setting("exactly.once.source.support", "enabled");
  }

  /** How often source and sink offsets are committed. Kafka's default is a minute. */
  public WorkerOptions offsetFlushInterval(Duration interval) {
    return setting("offset.flush.interval.ms", Long.toString(interval.toMillis()));
  }

  /** Adds a folder of plugins, such as {@link PluginArchive#pluginPath()}. */
  public WorkerOptions pluginPath(Path folder) {
    pluginPaths.add(folder.toAbsolutePath());
    return setting("plugin.path", pluginPaths.stream().map(Path::toString).collect(joining(",")));
  }

  /** Adds or overrides a worker property. */
  public WorkerOptions setting(String name, String value) {
    settings.put(name, value);
    return this;
  }

  /** Adds to the environment that the worker inherits, for {@code ${env:NAME}}. */
  public WorkerOptions environment(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** The largest heap, 512 MB by default. A worker that runs out of it exits. */
  public WorkerOptions heapMegabytes(int megabytes) {
    this.heapMegabytes = megabytes;
    return this;
  }

  public WorkerOptions tuning(JvmTuning tuning) {
    this.tuning = tuning;
    return this;
  }

  public WorkerOptions jvmFlag(String flag) {
    jvmFlags.add(flag);
    return this;
  }

  /** Sets a package or class to {@code trace}, {@code debug}, {@code warn} and so on. */
  public WorkerOptions logLevel(String logger, String level) {
    return jvmFlag("-Dorg.slf4j.simpleLogger.log." + logger + "=" + level);
  }

  /** The REST port to use if it is free. */
  public WorkerOptions preferredPort(int port) {
    this.preferredPort = port;
    return this;
  }

  /**
   * Starts a worker that keeps its log in a directory of its own, and waits until it is healthy.
   */
  public Worker start(Path directory) {
    return start(directory, "ConnectDistributed", List.of(), settings);
  }

  /**
   * Starts a standalone worker with these connectors, and waits until it is healthy. It validates
   * them as it boots, and exits if one is refused. Source offsets are kept in the directory.
   */
  public Worker startStandalone(Path directory, List<ConnectorDefinition> connectors) {
    List<String> files = new ArrayList<>();
    try {
      Files.createDirectories(directory);
      for (ConnectorDefinition connector : connectors) {
        Map<String, String> config = new HashMap<>(connector.config());
        config.put("name", connector.name());
        Path file = directory.toAbsolutePath().resolve("connector-" + files.size() + ".properties");
        files.add(JvmCommand.writeProperties(file, config).toString());
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write the connectors' settings to " + directory, e);
    }
    Map<String, String> all = new HashMap<>(settings);
    all.put("offset.storage.file.filename", "source.offsets");
    return start(directory, "ConnectStandalone", files, all);
  }

  private Worker start(
      Path directory,
      String mainClass,
      List<String> arguments,
      Map<String, String> workerSettings) {
    List<String> flags = new ArrayList<>(tuning.flags());
    flags.add("-Xms" + Math.min(heapMegabytes, 256) + "m");
    flags.add("-Xmx" + heapMegabytes + "m");
    flags.addAll(jvmFlags);
    JvmCommand command =
        new JvmCommand(
            "worker",
            directory,
            version.classPath(),
            flags,
            environment,
            "org.apache.kafka.connect.cli." + mainClass,
            arguments);
    return new Worker(command, Map.copyOf(workerSettings), preferredPort);
  }
}
