package io.github.kintoneconnect.cluster;

import com.fasterxml.jackson.core.type.TypeReference;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One connector, through the REST API of one worker. */
public final class Connector {
  /** Statuses travel through a topic, so an old failure is still reported just after a restart. */
  private static final Duration STALE_STATUS = Duration.ofSeconds(10);

  private final RestApi api;
  private final String name;
  private final String path;

  /**
   * The stored position in one partition.
   *
   * @param offset null, in a request, to forget the position
   */
  public record Offset(Map<String, Object> partition, @Nullable Map<String, Object> offset) {}

  Connector(RestApi api, String name) {
    this.api = api;
    this.name = name;
    this.path = "/connectors/" + RestApi.segment(name);
  }

  public String name() {
    return name;
  }

  /** The group that a sink connector's consumers commit their offsets in. */
  public String consumerGroup() {
    return "connect-" + name;
  }

  public Map<String, String> config() {
    return RestApi.JSON.convertValue(
        api.call("GET", path + "/config", null), new TypeReference<Map<String, String>>() {});
  }

  /** Replaces all settings. Connect restarts the connector and its tasks a moment later. */
  public void replaceConfig(Map<String, String> config) {
    api.call("PUT", path + "/config", config);
  }

  /** As {@link #replaceConfig}, keeping the settings that are not named. */
  public void update(Map<String, String> changes) {
    Map<String, String> config = new LinkedHashMap<>(config());
    config.putAll(changes);
    replaceConfig(config);
  }

  /** Empty until a worker has reported on the connector, and after its deletion. */
  public Optional<ConnectorStatus> status() {
    return api.callIfPresent("GET", path + "/status").map(ConnectorStatus::of);
  }

  /** Waits until it has tasks and all run. A failure is thrown, with its trace. */
  public Connector awaitRunning() {
    return awaitHealthy("run", status -> !status.tasks().isEmpty() && status.allAre("RUNNING"));
  }

  /** Waits until exactly this many tasks run. */
  public Connector awaitRunning(int tasks) {
    return awaitHealthy(
        "run " + tasks + " tasks",
        status -> status.tasks().size() == tasks && status.allAre("RUNNING"));
  }

  /** Waits until the connector or a task has failed, and returns the stack trace. */
  public String awaitFailure() {
    return ConditionPolling.forValue(
        () -> status().flatMap(ConnectorStatus::failure), () -> awaited("fail"));
  }

  /** Pauses, and waits until all tasks have. */
  public void pause() {
    api.call("PUT", path + "/pause", null);
    awaitHealthy("pause", status -> status.allAre("PAUSED"));
  }

  /** Stops, and waits until the tasks are gone. Offsets can then be changed. */
  public void stop() {
    api.call("PUT", path + "/stop", null);
    awaitStopped();
  }

  /** Resumes after a pause or a stop, without waiting. */
  public Connector resume() {
    api.call("PUT", path + "/resume", null);
    return this;
  }

  /**
   * Restarts the connector and then each task. On return the old instances have been stopped, but
   * their status may still be the one reported: wait for an effect of the new ones.
   */
  public Connector restart() {
    api.call("POST", path + "/restart", null);
    int tasks = api.call("GET", path + "/tasks", null).size();
    for (int task = 0; task < tasks; task++) {
      api.call("POST", path + "/tasks/" + task + "/restart", null);
    }
    return this;
  }

  /** Asks for whatever has failed to be restarted, without waiting. */
  public void restartFailed() {
    api.call("POST", path + "/restart?includeTasks=true&onlyFailed=true", null);
  }

  /** The committed offsets. */
  public List<Offset> offsets() {
    return RestApi.JSON.convertValue(
        api.call("GET", path + "/offsets", null).path("offsets"),
        new TypeReference<List<Offset>>() {});
  }

  /** Overwrites the offsets of some partitions. The connector must be stopped. */
  public void alterOffsets(List<Offset> offsets) {
    api.call("PATCH", path + "/offsets", Map.of("offsets", offsets));
  }

  /** Forgets all offsets. The connector must be stopped. */
  public void resetOffsets() {
    api.call("DELETE", path + "/offsets", null);
  }

  /** Deletes the connector if it exists. Its tasks stop a moment later; its offsets stay. */
  public void delete() {
    api.callIfPresent("DELETE", path);
  }

  void awaitStopped() {
    ConditionPolling.until(
        () -> status().filter(it -> it.tasks().isEmpty() && it.allAre("STOPPED")).isPresent(),
        () -> awaited("stop"));
  }

  private Connector awaitHealthy(String verb, Predicate<ConnectorStatus> condition) {
    AtomicLong lastSeenHealthy = new AtomicLong(System.nanoTime());
    ConditionPolling.until(
        () -> {
          Optional<ConnectorStatus> status = status();
          Optional<String> failure = status.flatMap(ConnectorStatus::failure);
          if (failure.isEmpty()) {
            lastSeenHealthy.set(System.nanoTime());
          } else if (System.nanoTime() - lastSeenHealthy.get() > STALE_STATUS.toNanos()) {
            throw new ClusterException("The connector " + name + " failed: " + failure.get());
          }
          return status.filter(condition).isPresent();
        },
        () -> awaited(verb));
    return this;
  }

  private String awaited(String verb) {
    return "the connector "
        + name
        + " to "
        + verb
        + ". Its status is "
        + status().map(Object::toString).orElse("unknown");
  }
}
