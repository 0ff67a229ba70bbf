package io.github.kintoneconnect.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Connect's REST API. A refusal becomes a {@link ClusterException} with Connect's message. */
public final class ConnectClient {
  private final RestApi api;

  ConnectClient(RestApi api) {
    this.api = api;
  }

  /** For a worker that was started some other way. */
  public static ConnectClient at(URI url) {
    return new ConnectClient(new RestApi(() -> url));
  }

  /** Creates a connector, without waiting for it to run. */
  public Connector create(ConnectorDefinition definition) {
    api.call(
        "POST", "/connectors", Map.of("name", definition.name(), "config", definition.config()));
    return connector(definition.name());
  }

  /** A handle on a connector of this worker's group. */
  public Connector connector(String name) {
    return new Connector(api, name);
  }

  public List<String> connectorNames() {
    return texts(api.call("GET", "/connectors", null));
  }

  /** The validation errors by setting; empty if the definition is valid. */
  public Map<String, List<String>> validate(ConnectorDefinition definition) {
    Map<String, List<String>> errors = new LinkedHashMap<>();
    for (JsonNode setting : validationReport(definition).path("configs")) {
      JsonNode value = setting.path("value");
      if (!value.path("errors").isEmpty()) {
        errors.put(value.path("name").asText(), texts(value.path("errors")));
      }
    }
    return errors;
  }

  /** Connect's whole answer to a validation, with groups and recommended values. */
  public JsonNode validationReport(ConnectorDefinition definition) {
    Map<String, String> config = new LinkedHashMap<>(definition.config());
    config.put("name", definition.name());
    String connectorClass = config.get("connector.class");
    if (connectorClass == null) {
      throw new ClusterException(definition.name() + " has no connector.class to validate with.");
    }
    return api.call(
        "PUT",
        "/connector-plugins/" + RestApi.segment(connectorClass) + "/config/validate",
        config);
  }

  /** The classes of the connectors, converters and transforms that the worker found. */
  public List<String> pluginClasses() {
    return api.call("GET", "/connector-plugins?connectorsOnly=false", null)
        .findValuesAsText("class");
  }

  /** The version of a connector class that the worker found. */
  public String pluginVersion(String connectorClass) {
    return api.call("GET", "/connector-plugins", null)
        .valueStream()
        .filter(plugin -> plugin.path("class").asText().equals(connectorClass))
        .map(plugin -> plugin.path("version").asText())
        .findFirst()
        .orElseThrow(() -> new ClusterException("The worker has no connector " + connectorClass));
  }

  /** The worker's Kafka release. */
  public String version() {
    return api.call("GET", "/", null).path("version").asText();
  }

  private static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }
}
