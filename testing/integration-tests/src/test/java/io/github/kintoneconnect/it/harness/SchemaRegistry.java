package io.github.kintoneconnect.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.SchemaCompatibility.Incompatibility;

/**
 * Stands in for a schema registry, with the calls of Apicurio's and Confluent's APIs that their
 * converters make. Like Confluent's by default, it refuses a version that cannot read the last one.
 */
final class SchemaRegistry implements AutoCloseable {
  static final String APICURIO_API = "/apis/registry/v2";

  private static final String HOST = "127.0.0.1";
  private static final ObjectMapper JSON = new ObjectMapper();

  // Schemas are told apart by their text, because Schema.equals ignores documentation.
  private final List<String> texts = new ArrayList<>();
  private final Map<String, List<Integer>> subjects = new HashMap<>();
  private final HttpServer server;
  private final Map<String, Route> routes =
      Map.of(
          "POST " + APICURIO_API + "/groups/[^/]+/artifacts",
          (path, exchange) -> createArtifact(exchange),
          "GET " + APICURIO_API + "/ids/globalIds/(\\d+)/?",
          (path, exchange) -> JSON.readTree(text(Integer.parseInt(path.group(1)))),
          "GET " + APICURIO_API + "/ids/globalIds/\\d+/references/?",
          (path, exchange) -> List.of(),
          "POST /subjects/([^/]+)/versions",
          (path, exchange) ->
              Map.of("id", register(path.group(1), body(exchange).path("schema").asText())),
          "GET /schemas/ids/(\\d+)",
          (path, exchange) -> Map.of("schema", text(Integer.parseInt(path.group(1)))),
          "POST /subjects/([^/]+)",
          (path, exchange) -> lookUp(path.group(1), body(exchange).path("schema").asText()));

  SchemaRegistry() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getAllByName(HOST)[0], 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext("/", this::handle);
    server.start();
  }

  String url() {
    return "http://" + HOST + ":" + server.getAddress().getPort();
  }

  Schema schema(int id) {
    return parse(text(id));
  }

  synchronized int idOf(Schema schema) {
    String text = schema.toString();
    if (!texts.contains(text)) {
      texts.add(text);
    }
    return texts.indexOf(text) + 1;
  }

  synchronized List<Schema> versions(String subject) {
    return subjects.getOrDefault(subject, List.of()).stream().map(this::schema).toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private synchronized String text(int id) {
    if (id < 1 || id > texts.size()) {
      throw new NoSuchElementException("No schema has the id " + id);
    }
    return texts.get(id - 1);
  }

  private synchronized int register(String subject, String text) {
    Schema schema = parse(text);
    int id = idOf(schema);
    List<Integer> ids = subjects.computeIfAbsent(subject, it -> new ArrayList<>());
    if (ids.contains(id)) {
      return id;
    }
    if (!ids.isEmpty()) {
      List<Incompatibility> problems =
          SchemaCompatibility.checkReaderWriterCompatibility(
                  schema, schema(ids.get(ids.size() - 1)))
              .getResult()
              .getIncompatibilities();
      if (!problems.isEmpty()) {
        throw new IncompatibleSchemaException(
            "The new schema of " + subject + " cannot read the last one: " + problems);
      }
    }
    ids.add(id);
    return id;
  }

  private synchronized int version(String subject, int id) {
    return subjects.getOrDefault(subject, List.of()).indexOf(id) + 1;
  }

  private Object createArtifact(HttpExchange exchange) throws IOException {
    String subject = exchange.getRequestHeaders().getFirst("X-Registry-ArtifactId");
    JsonNode body = body(exchange);
    int id =
        register(subject, body.has("content") ? body.path("content").asText() : body.toString());
    return Map.of(
        "id",
        subject,
        "type",
        "AVRO",
        "globalId",
        id,
        "contentId",
        id,
        "version",
        Integer.toString(version(subject, id)));
  }

  /** Confluent's converter asks for the version of what it reads, which a test did not register. */
  private Object lookUp(String subject, String text) {
    int id = idOf(parse(text));
    return Map.of(
        "subject", subject, "id", id, "version", Math.max(1, version(subject, id)), "schema", text);
  }

  private void handle(HttpExchange exchange) throws IOException {
    try {
      respond(exchange, 200, route(exchange));
    } catch (NoSuchElementException e) {
      refuse(exchange, 404, e);
    } catch (IncompatibleSchemaException e) {
      refuse(exchange, 409, e);
    } catch (AvroRuntimeException e) {
      refuse(exchange, 422, e);
    } finally {
      exchange.close();
    }
  }

  private Object route(HttpExchange exchange) throws IOException {
    String request = exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath();
    for (Map.Entry<String, Route> route : routes.entrySet()) {
      Matcher path = Pattern.compile(route.getKey()).matcher(request);
      if (path.matches()) {
        return route.getValue().answer(path, exchange);
      }
    }
    throw new NoSuchElementException("The stand-in schema registry does not serve " + request);
  }

  private static Schema parse(String text) {
    return new Schema.Parser().parse(text);
  }

  private static JsonNode body(HttpExchange exchange) throws IOException {
    return JSON.readTree(exchange.getRequestBody());
  }

  private static void refuse(HttpExchange exchange, int status, RuntimeException reason)
      throws IOException {
    respond(exchange, status, Map.of("error_code", status, "message", reason.toString()));
  }

  private static void respond(HttpExchange exchange, int status, Object body) throws IOException {
    byte[] bytes = JSON.writeValueAsString(body).getBytes(UTF_8);
    exchange.getResponseHeaders().set("Content-Type", "application/json");
    exchange.sendResponseHeaders(status, bytes.length);
    exchange.getResponseBody().write(bytes);
  }

  private interface Route {
    Object answer(MatchResult path, HttpExchange exchange) throws IOException;
  }

  private static final class IncompatibleSchemaException extends RuntimeException {
    IncompatibleSchemaException(String message) {
      super(message);
    }
  }
}
