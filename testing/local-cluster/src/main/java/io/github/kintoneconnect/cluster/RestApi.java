package io.github.kintoneconnect.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** JSON calls to a worker, repeated while its group rebalances. */
final class RestApi {
  static final ObjectMapper JSON = new ObjectMapper();

  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  private final Supplier<URI> baseUrl;

  RestApi(Supplier<URI> baseUrl) {
    this.baseUrl = baseUrl;
  }

  static String segment(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  boolean isHealthy() {
    try {
      int status = send("GET", "/health", null).status();
      // Workers before 3.9 have no /health.
      return (status == 404 ? send("GET", "/connectors", null).status() : status) == 200;
    } catch (IOException notListening) {
      return false;
    }
  }

  JsonNode call(String method, String path, @Nullable Object body) {
    return settled(method, path, body).orThrow();
  }

  /** As {@link #call}, with nothing for a 404. */
  Optional<JsonNode> callIfPresent(String method, String path) {
    Answer answer = settled(method, path, null);
    return answer.status() == 404 ? Optional.empty() : Optional.of(answer.orThrow());
  }

  private Answer settled(String method, String path, @Nullable Object body) {
    AtomicReference<Answer> last = new AtomicReference<>();
    return ConditionPolling.forValue(
        () -> {
          try {
            Answer answer = send(method, path, body);
            last.set(answer);
            return answer.isRebalancing() ? Optional.empty() : Optional.of(answer);
          } catch (IOException e) {
            throw new ClusterException(
                "The worker at "
                    + baseUrl.get()
                    + " did not answer "
                    + method
                    + " "
                    + path
                    + ": "
                    + e,
                e);
          }
        },
        () -> "the workers to finish rebalancing. " + last.get());
  }

  private Answer send(String method, String path, @Nullable Object body) throws IOException {
    HttpRequest request =
        HttpRequest.newBuilder(baseUrl.get().resolve(path))
            .timeout(ConditionPolling.LIMIT)
            .header("Content-Type", "application/json")
            .method(
                method,
                body == null
                    ? BodyPublishers.noBody()
                    : BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body)))
            .build();
    try {
      HttpResponse<String> response = HTTP.send(request, BodyHandlers.ofString(UTF_8));
      return new Answer(method + " " + path, response.statusCode(), parse(response.body()));
    } catch (InterruptedException e) {
      throw ClusterException.interrupted(e);
    }
  }

  private static JsonNode parse(String body) {
    try {
      return JSON.readTree(body);
    } catch (JsonProcessingException errorPage) {
      return TextNode.valueOf(body);
    }
  }

  private record Answer(String request, int status, JsonNode body) {
    String message() {
      return body.has("message") ? body.path("message").asText() : body.toString();
    }

    /** A 409 also answers a name that is in use, and a 500 a request sent on to a dead leader. */
    boolean isRebalancing() {
      return switch (status) {
        case 409 -> !message().contains("already exists");
        case 500 ->
            message().contains("rebalance is expected")
                || message().contains("trying to forward REST request");
        default -> false;
      };
    }

    JsonNode orThrow() {
      if (status >= 300) {
        throw new ClusterException(toString());
      }
      return body;
    }

    @Override
    public String toString() {
      return request + " was answered with " + status + ": " + message();
    }
  }
}
