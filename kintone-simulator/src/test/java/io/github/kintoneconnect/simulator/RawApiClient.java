package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/**
 * A bare HTTP client, so that tests see exactly what is on the wire. JSON is written with single
 * quotes.
 */
record RawApiClient(String baseUrl, Map<String, String> headers) {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  record Answer(int status, Map<String, List<String>> headers, String body) {
    JsonNode json() {
      try {
        return MAPPER.readTree(body);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    String at(String pointer) {
      return json().at(pointer).asText();
    }

    String header(String name) {
      return String.join(",", headers.getOrDefault(name, List.of()));
    }

    /** The status, and the error code if there is one. */
    String outcome() {
      return (status + " " + (body.startsWith("{") ? at("/code") : "")).strip();
    }

    List<String> errorPaths() {
      return json().path("errors").properties().stream().map(Map.Entry::getKey).toList();
    }

    List<Long> ids() {
      return json().findValues("$id").stream().map(id -> id.get("value").asLong()).toList();
    }
  }

  static RawApiClient to(KintoneSimulator simulator) {
    return new RawApiClient(simulator.baseUrl(), Map.of());
  }

  static JsonNode json(String singleQuoted) {
    return new Answer(0, Map.of(), singleQuoted.replace('\'', '"')).json();
  }

  RawApiClient with(String name, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(name, value);
    return new RawApiClient(baseUrl, more);
  }

  RawApiClient token(String token) {
    return with("X-Cybozu-API-Token", token);
  }

  Answer get(String api) {
    return send("GET", "/k/v1/" + api, "");
  }

  Answer query(SimulatedApp app, String query) {
    return get(
        "records.json?totalCount=true&app="
            + app.id()
            + "&query="
            + URLEncoder.encode(query, UTF_8));
  }

  Answer call(String method, String api, String json) {
    return with("Content-Type", "application/json")
        .send(method, "/k/v1/" + api, json.replace('\'', '"'));
  }

  Answer send(String method, String path, String body) {
    try {
      var connection = (HttpURLConnection) URI.create(baseUrl + path).toURL().openConnection();
      connection.setRequestMethod(method);
      connection.setReadTimeout(60_000);
      headers.forEach(connection::setRequestProperty);
      if (!body.isEmpty()) {
        connection.setDoOutput(true);
        connection.getOutputStream().write(body.getBytes(UTF_8));
      }
      int status = connection.getResponseCode();
      try (InputStream raw =
              status < 400 ? connection.getInputStream() : connection.getErrorStream();
          InputStream in =
              "gzip".equals(connection.getContentEncoding()) ? new GZIPInputStream(raw) : raw) {
        return new Answer(
            status, connection.getHeaderFields(), new String(in.readAllBytes(), UTF_8));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
