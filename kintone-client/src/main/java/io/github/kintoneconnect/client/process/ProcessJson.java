package io.github.kintoneconnect.client.process;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;

/**
 * Reads the answer of {@code app/status.json}, and writes the body of {@code records/status.json}.
 */
public final class ProcessJson {
  private ProcessJson() {}

  public static ProcessSettings settings(JsonNode answer) throws IOException {
    if (!answer.hasNonNull("enable")) {
      throw new IOException("the answer does not say whether process management is on");
    }
    return new ProcessSettings(
        answer.path("enable").asBoolean(),
        answer
            .path("states")
            .valueStream()
            .sorted(Comparator.comparingInt(state -> state.path("index").asInt()))
            .map(ProcessJson::status)
            .toList(),
        answer.path("actions").valueStream().map(ProcessJson::action).toList());
  }

  private static ProcessSettings.Status status(JsonNode state) {
    List<JsonNode> entities = state.at("/assignee/entities").valueStream().toList();
    boolean onlyUsers =
        entities.stream().allMatch(entity -> entity.at("/entity/type").asText().equals("USER"));
    return new ProcessSettings.Status(
        state.path("name").asText(),
        state.at("/assignee/type").asText("ONE"),
        !entities.isEmpty(),
        entities.stream()
            .map(entity -> entity.at("/entity/type").asText())
            .anyMatch(type -> !type.equals("FIELD_ENTITY") && !type.equals("CUSTOM_FIELD")),
        onlyUsers
            ? entities.stream().map(entity -> entity.at("/entity/code").asText()).toList()
            : List.of());
  }

  private static ProcessSettings.Action action(JsonNode action) {
    return new ProcessSettings.Action(
        action.path("name").asText(),
        action.path("from").asText(),
        action.path("to").asText(),
        action.path("filterCond").asText(""),
        action.path("type").asText().equals("SECONDARY"));
  }

  public static void body(JsonGenerator json, long app, List<StatusChange> changes)
      throws IOException {
    json.writeStartObject();
    json.writeNumberField("app", app);
    json.writeArrayFieldStart("records");
    for (StatusChange change : changes) {
      json.writeStartObject();
      json.writeNumberField("id", change.id());
      json.writeStringField("action", change.action());
      if (change.assignee() != null) {
        json.writeStringField("assignee", change.assignee());
      }
      Long revision = change.expectedRevision();
      if (revision != null) {
        json.writeNumberField("revision", revision);
      }
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }
}
