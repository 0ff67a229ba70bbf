package io.github.kintoneconnect.client;

import static com.github.tomakehurst.wiremock.client.WireMock.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.github.kintoneconnect.client.comment.Mention;
import io.github.kintoneconnect.client.connection.Credentials;
import io.github.kintoneconnect.client.connection.Secret;
import io.github.kintoneconnect.client.connection.TenantConnection;
import io.github.kintoneconnect.client.connection.UserLogin;
import io.github.kintoneconnect.client.process.ProcessSettings;
import io.github.kintoneconnect.client.process.StatusChange;
import io.github.kintoneconnect.client.query.Query;
import io.github.kintoneconnect.client.query.QueryCondition;
import io.github.kintoneconnect.client.query.QueryOperator;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import io.github.kintoneconnect.client.record.FieldValue;
import io.github.kintoneconnect.client.record.TableRow;
import io.github.kintoneconnect.client.write.RecordDeletion;
import io.github.kintoneconnect.client.write.RecordUpdate;
import io.github.kintoneconnect.client.write.UpdateTarget;
import io.github.kintoneconnect.client.write.WriteRequest;
import io.github.kintoneconnect.simulator.AppSpec;
import io.github.kintoneconnect.simulator.AssigneeType;
import io.github.kintoneconnect.simulator.Field;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import io.github.kintoneconnect.simulator.ProcessAction;
import io.github.kintoneconnect.simulator.ProcessEntity;
import io.github.kintoneconnect.simulator.SimulatedApp;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Checks what the client sends, and some of what the simulator answers, against Cybozu's OpenAPI
 * description (github.com/kintone/rest-api-spec). It runs when the system property {@code
 * kintone.openapi} names that {@code openapi.yaml}.
 */
class OpenApiTest {
  @RegisterExtension static final Wire wire = new Wire();
  private static final ObjectMapper JSON = new ObjectMapper();
  private static JsonNode description;

  @BeforeAll
  static void load() throws IOException {
    String file = System.getProperty("kintone.openapi", "");
    assumeTrue(!file.isEmpty(), "kintone.openapi is not set");
    description = new YAMLMapper().readTree(Path.of(file).toFile());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyRequestFitsTheDescription(boolean guest) throws IOException {
    wire.answer(status(503));
    KintoneApp app =
        wire.app(
            TenantConnection.to(wire.baseUrl()),
            new AppAccess(7, guest ? 3L : null, Credentials.ApiTokens.parse("t")));
    List<Runnable> calls =
        List.of(
            app::name,
            app::form,
            app::numberPrecision,
            () ->
                app.records(
                    Query.where(QueryCondition.id(QueryOperator.GREATER, 5)).idsOnly().withCount()),
            () ->
                app.records(
                    Query.where(null)
                        .selecting(IntStream.range(0, 200).mapToObj(i -> "f" + i).toList())),
            () -> app.comments(4, 10),
            () -> app.addComment(4, "確認しました", List.of(new Mention("sales-01", "USER"))),
            () -> app.processSettings(ProcessSettings.Language.USER),
            () -> app.changeStatuses(List.of(new StatusChange(4, "承認", "sales-01", 2L))),
            () ->
                wire.client(TenantConnection.to(wire.baseUrl()), Clock.systemUTC())
                    .listApps(Credentials.ApiTokens.parse("t"), List.of(), 100),
            () -> app.download("key", 10),
            () -> app.upload("図.png", "image/png", new byte[] {1}),
            () -> app.write(everyKindOfWrite()));

    calls.forEach(Wire::failureOf);

    assertThat(wire.requests()).hasSameSizeAs(calls);
    for (LoggedRequest request : wire.requests()) {
      assertThat(violations(request)).as(request.getUrl()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theSimulatorsCommentsProcessesAndAppListsFitTheDescription(boolean guest)
      throws IOException {
    try (KintoneSimulator kintone = KintoneSimulator.start()) {
      AppSpec spec =
          AppSpec.named("申請").id(7).statuses("New", "Review", "Done").fields(Field.number("n"));
      SimulatedApp app = kintone.createApp(guest ? spec.guestSpace(3) : spec);
      app.process()
          .action(ProcessAction.of("Submit", "New", "Review").when("n > 0"))
          .action(
              ProcessAction.of("Approve", "Review", "Done")
                  .secondary(ProcessEntity.group("everyone"), ProcessEntity.user("sales-01")))
          .assignees(
              "Review",
              AssigneeType.ONE,
              ProcessEntity.user("sales-01"),
              ProcessEntity.organization("sales", true));
      app.insert(Map.of("n", 1));
      kintone.accounts().password("sales-01", "password");
      PlainHttpCalls http =
          new PlainHttpCalls(
              kintone.baseUrl(),
              "X-Cybozu-Authorization",
              new UserLogin("sales-01", new Secret("password")).encoded());

      List<String> found = new ArrayList<>();
      for (String call :
          List.of(
              "GET apps {'ids': [7], 'limit': 100, 'offset': 0}",
              "GET app {'id': 7}",
              "GET app/status {'app': 7, 'lang': 'user'}",
              "POST record/comment {'app': 7, 'record': 1, 'comment': {'text': '確認', 'mentions': [{'code': 'managers', 'type': 'GROUP'}]}}",
              "GET record/comments {'app': 7, 'record': 1, 'offset': 0, 'limit': 10}",
              "DELETE record/comment {'app': 7, 'record': 1, 'comment': 1}",
              "PUT record/status {'app': 7, 'id': 1, 'action': 'Submit', 'assignee': 'sales-01', 'revision': 1}",
              "PUT record/assignees {'app': 7, 'id': 1, 'assignees': ['sales-02']}",
              "PUT records/status {'app': 7, 'records': [{'id': 1, 'action': 'Approve'}]}")) {
        String[] parts = call.replace('\'', '"').split(" ", 3);
        String path = (guest ? "/k/guest/3/v1/" : "/k/v1/") + parts[1] + ".json";
        JsonNode payload = JSON.readTree(parts[2]);
        JsonNode answer = http.send(parts[0], path, payload.toString());

        assertThat(
                innerViolations(
                    JSON.createObjectNode()
                        .put("method", parts[0])
                        .put("api", path)
                        .set("payload", payload)))
            .as(call)
            .isEmpty();
        JsonNode schema =
            operation(path, parts[0]).requiredAt("/responses/200/content/application~1json/schema");
        check(withoutReference(schema), withNumericIds(answer))
            .forEach(violation -> found.add(parts[1] + " " + violation));
      }
      assertThat(found).isEmpty();
    }
  }

  /**
   * The description types ids, revisions and indexes as integers. Cybozu's docs and its SDK have
   * them as strings, and null for the space of an app that is in none.
   */
  private static JsonNode withNumericIds(JsonNode answer) throws IOException {
    return JSON.readTree(
        answer
            .toString()
            .replaceAll("\"(id|appId|spaceId|threadId|revision|index)\":\"(\\d+)\"", "\"$1\":$2")
            .replaceAll("\"(spaceId|threadId)\":null", "\"$1\":0"));
  }

  /** Unknown properties are only noticed beside the list of known ones. */
  private static JsonNode withoutReference(JsonNode schema) {
    return schema.has("$ref")
        ? description.requiredAt(schema.path("$ref").asText().substring(1))
        : schema;
  }

  @Test
  void theCheckNoticesAWrongPayload() throws IOException {
    JsonNode wrong =
        JSON.readTree(
            """
        {"method": "PUT", "api": "/k/v1/records.json", "payload": {"app": 7, "records": [{"updateKey": {"value": "A"}}]}}
        """);

    assertThat(innerViolations(wrong)).singleElement().asString().contains("field");
  }

  private static List<WriteRequest> everyKindOfWrite() {
    DirectoryEntity user = new DirectoryEntity("sales-01", "");
    Map<String, FieldValue> values =
        Map.of(
            "text", new FieldValue.Text("文字"),
            "day", new FieldValue.DateOrTime("2024-07-05"),
            "tags", new FieldValue.Choices(List.of("a")),
            "users", new FieldValue.Entities(List.of(user)),
            "creator", new FieldValue.Person(user),
            "files", new FieldValue.Attachments(List.of(new AttachedFile("key", "", "", 0))),
            "rows",
                new FieldValue.Table(
                    List.of(
                        new TableRow(4L, Map.of("qty", new FieldValue.Text("1"))),
                        new TableRow(null, Map.of()))));
    return List.of(
        new WriteRequest.Insert(List.of(values)),
        new WriteRequest.Update(
            List.of(new RecordUpdate(new UpdateTarget.Key("code", "A"), values, null)), true),
        new WriteRequest.Update(
            List.of(new RecordUpdate(new UpdateTarget.Id(3), values, 2L)), false),
        new WriteRequest.Delete(List.of(new RecordDeletion(1, 4L), new RecordDeletion(2, null))));
  }

  private static List<String> violations(LoggedRequest request) throws IOException {
    boolean overridden = request.containsHeader("X-HTTP-Method-Override");
    JsonNode operation =
        operation(
            request.getUrl(),
            overridden
                ? request.getHeader("X-HTTP-Method-Override")
                : request.getMethod().getName());
    JsonNode content = operation.at("/requestBody/content");
    if (request.isMultipart()) {
      ObjectNode parts = JSON.createObjectNode();
      request.getParts().forEach(part -> parts.put(part.getName(), "content"));
      return check(content.path("multipart/form-data").path("schema"), parts);
    }
    if (!content.has("application/json")) {
      return check(
          parameters(operation),
          overridden ? JSON.readTree(request.getBody()) : queryAsJson(request));
    }
    JsonNode body = JSON.readTree(request.getBody());
    List<String> found =
        new ArrayList<>(check(content.path("application/json").path("schema"), body));
    body.path("requests").forEach(inner -> found.addAll(innerViolations(inner)));
    return found;
  }

  /**
   * The bulkRequest's own schema takes any payload that fits any API, so each is checked as its
   * own.
   */
  private static List<String> innerViolations(JsonNode inner) {
    JsonNode operation = operation(inner.path("api").asText(), inner.path("method").asText());
    JsonNode body = operation.at("/requestBody/content").path("application/json").path("schema");
    return check(body.isMissingNode() ? parameters(operation) : body, inner.path("payload"));
  }

  private static JsonNode operation(String url, String method) {
    String path =
        url.replaceFirst("\\?.*", "").replaceFirst("/guest/\\d+/", "/guest/{guestSpaceId}/");
    return description.path("paths").required(path).required(method.toLowerCase(Locale.ROOT));
  }

  /** An operation's query parameters as the schema of one object. */
  private static JsonNode parameters(JsonNode operation) {
    ObjectNode schema = JSON.createObjectNode();
    for (JsonNode parameter : operation.path("parameters")) {
      if (parameter.path("in").asText().equals("query")) {
        schema
            .withObjectProperty("properties")
            .set(parameter.path("name").asText(), parameter.path("schema"));
        if (parameter.path("required").asBoolean()) {
          schema.withArrayProperty("required").add(parameter.path("name"));
        }
      }
    }
    return schema;
  }

  private static JsonNode queryAsJson(LoggedRequest request) throws IOException {
    ObjectNode query = JSON.createObjectNode();
    for (String name : request.getQueryParams().keySet()) {
      String value = request.queryParameter(name).firstValue();
      if (name.endsWith("]")) {
        query.withArrayProperty(name.substring(0, name.indexOf('['))).add(value);
      } else {
        query.set(
            name, value.matches("\\d+|true|false") ? JSON.readTree(value) : query.textNode(value));
      }
    }
    return query;
  }

  private static List<String> check(JsonNode schema, JsonNode value) {
    ObjectNode closed = ((ObjectNode) schema).deepCopy().put("additionalProperties", false);
    closed.set("components", description.path("components"));
    return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
        .getSchema(closed)
        .validate(value)
        .stream()
        .map(Object::toString)
        .toList();
  }
}
