package io.github.kintoneconnect.it.docs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.github.kintoneconnect.cluster.ConnectorDefinition;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/** Reads the connectors in a page's code blocks: JSON, properties, or Strimzi's resources. */
final class GuideConfigs {
  private GuideConfigs() {}

  static List<ConnectorDefinition> in(MarkdownPage page) throws IOException {
    List<ConnectorDefinition> connectors = new ArrayList<>();
    for (String block : page.codeBlocks()) {
      if (block.contains("\"connector.class\"")) {
        JsonNode json = new ObjectMapper().readTree(block);
        connectors.add(
            new ConnectorDefinition(json.path("name").asText(), texts(json.path("config"))));
      } else if (block.contains("connector.class=")) {
        Properties properties = new Properties();
        properties.load(new StringReader(block));
        Map<String, String> config = new LinkedHashMap<>();
        properties.forEach((name, value) -> config.put(name.toString(), value.toString()));
        connectors.add(new ConnectorDefinition(config.getOrDefault("name", "unnamed"), config));
      } else if (block.contains("kind: KafkaConnector")) {
        for (String document : block.split("(?m)^---$")) {
          JsonNode resource = new YAMLMapper().readTree(document);
          if (resource.path("kind").asText().equals("KafkaConnector")) {
            connectors.add(ofResource(resource));
          }
        }
      }
    }
    return connectors;
  }

  private static ConnectorDefinition ofResource(JsonNode resource) {
    Map<String, String> config = texts(resource.at("/spec/config"));
    config.put("connector.class", resource.at("/spec/class").asText());
    config.put("tasks.max", resource.at("/spec/tasksMax").asText());
    return new ConnectorDefinition(resource.at("/metadata/name").asText(), config);
  }

  private static Map<String, String> texts(JsonNode object) {
    Map<String, String> config = new LinkedHashMap<>();
    object
        .properties()
        .forEach(setting -> config.put(setting.getKey(), setting.getValue().asText()));
    return config;
  }
}
