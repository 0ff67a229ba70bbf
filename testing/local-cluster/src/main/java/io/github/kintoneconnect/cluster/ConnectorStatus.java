package io.github.kintoneconnect.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The state of a connector and of its tasks, in task order. */
public record ConnectorStatus(Instance connector, List<Instance> tasks) {

  /**
   * The connector itself or one task.
   *
   * @param state such as {@code RUNNING}, {@code PAUSED}, {@code STOPPED} or {@code FAILED}
   * @param workerId the host and port of the worker that runs it
   * @param trace the stack trace if it failed, and otherwise empty
   */
  public record Instance(String state, String workerId, String trace) {
    private static Instance of(JsonNode json) {
      return new Instance(
          json.path("state").asText(),
          json.path("worker_id").asText(),
          json.path("trace").asText(""));
    }
  }

  static ConnectorStatus of(JsonNode json) {
    return new ConnectorStatus(
        Instance.of(json.path("connector")),
        json.path("tasks").valueStream().map(Instance::of).toList());
  }

  /** The stack trace of the connector if it failed, or else of the first task that did. */
  public Optional<String> failure() {
    return instances().filter(it -> it.state().equals("FAILED")).map(Instance::trace).findFirst();
  }

  boolean allAre(String state) {
    return instances().allMatch(it -> it.state().equals(state));
  }

  private Stream<Instance> instances() {
    return Stream.concat(Stream.of(connector), tasks.stream());
  }
}
