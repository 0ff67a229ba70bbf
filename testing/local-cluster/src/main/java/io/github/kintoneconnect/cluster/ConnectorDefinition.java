package io.github.kintoneconnect.cluster;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/** A connector's name and settings, as they are posted to Connect. */
public record ConnectorDefinition(String name, Map<String, String> config) {

  /** A {@code name} among the settings is dropped, since Connect refuses one that differs. */
  public ConnectorDefinition {
    Map<String, String> copy = new LinkedHashMap<>(config);
    copy.remove("name");
    config = Collections.unmodifiableMap(copy);
  }

  /** Reads {@code {"name": ..., "config": {...}}}, or bare settings that include a name. */
  public static ConnectorDefinition read(Path file) {
    JsonNode json;
    try {
      json = RestApi.JSON.readTree(file.toFile());
    } catch (IOException e) {
      throw new ClusterException("Cannot read " + file + " as JSON: " + e.getMessage(), e);
    }
    if (!json.path("name").isTextual()) {
      throw new ClusterException(file + " does not name its connector. Add a \"name\".");
    }
    Map<String, String> config = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> setting :
        (json.has("config") ? json.path("config") : json).properties()) {
      if (setting.getValue().isContainerNode() || setting.getValue().isNull()) {
        throw new ClusterException(
            "In " + file + ", " + setting.getKey() + " must be a string, number or boolean.");
      }
      config.put(setting.getKey(), setting.getValue().asText());
    }
    return new ConnectorDefinition(json.path("name").asText(), config);
  }

  public ConnectorDefinition named(String newName) {
    return new ConnectorDefinition(newName, config);
  }

  /** A copy with these settings added or replaced. */
  public ConnectorDefinition with(Map<String, String> overrides) {
    Map<String, String> merged = new LinkedHashMap<>(config);
    merged.putAll(overrides);
    return new ConnectorDefinition(name, merged);
  }

  /** Leaves out the values, which may be secrets. */
  @Override
  public String toString() {
    return name + config.keySet();
  }
}
