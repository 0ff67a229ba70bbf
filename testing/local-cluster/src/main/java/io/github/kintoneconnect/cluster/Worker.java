package io.github.kintoneconnect.cluster;

import java.net.URI;
import java.util.HashMap;
import java.util.Map;

/** A Connect worker in a child JVM, started by {@link WorkerOptions#start}. */
public final class Worker implements AutoCloseable {
  private final JvmCommand command;
  private final Map<String, String> settings;
  private final ConnectClient client;
  private volatile Run run;

  private record Run(ChildJvm jvm, URI url) {}

  Worker(JvmCommand command, Map<String, String> settings, int preferredPort) {
    this.command = command;
    this.settings = settings;
    this.run = LoopbackPorts.startOnFree(preferredPort, this::launch);
    this.client = new ConnectClient(new RestApi(this::url));
  }

  /** Where the REST API is served. */
  public URI url() {
    return run.url();
  }

  /** The REST client, which stays valid across restarts. */
  public ConnectClient connect() {
    return client;
  }

  /** The log of all runs of this worker. */
  public ProcessLog log() {
    return command.log();
  }

  /** The MBeans of the current run. The first call opens a JMX port on loopback. */
  public JmxClient jmx() {
    return run.jvm().jmx();
  }

  public ProcessHandle process() {
    return run.jvm().handle();
  }

  /** Shuts down in order, as on SIGTERM: tasks commit their offsets and the group is left. */
  public void stop() {
    run.jvm().stop();
  }

  /** Ends the process at once, as {@code kill -9} does. */
  public void kill() {
    run.jvm().kill();
  }

  /** Stops the worker if it runs, and starts it again, on the same port if that is still free. */
  public void restart() {
    stop();
    run = LoopbackPorts.startOnFree(url().getPort(), this::launch);
  }

  /** Kills the worker; its directory stays. */
  @Override
  public void close() {
    kill();
  }

  private Run launch(int port) {
    URI url = URI.create("http://" + LoopbackPorts.HOST + ":" + port);
    Map<String, String> all = new HashMap<>(settings);
    all.put("listeners", url.toString());
    ChildJvm jvm = command.start(all);
    jvm.awaitReady("Kafka Connect started", new RestApi(() -> url)::isHealthy);
    return new Run(jvm, url);
  }
}
