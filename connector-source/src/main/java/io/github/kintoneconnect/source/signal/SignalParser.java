package io.github.kintoneconnect.source.signal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.github.kintoneconnect.source.deletes.IdSet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Tells what a message of a signal topic is. Only a bare JSON object with none of a webhook's marks
 * can be a command, so that nothing that came by HTTP becomes one, however it was stored.
 */
public final class SignalParser {
  private static final int MAX_BYTES = 4 << 20;
  private static final int MAX_WRAPPERS = 3;
  private static final Pattern WHOLE_NUMBER = Pattern.compile("[0-9]{1,18}");
  private static final ObjectMapper JSON =
      new ObjectMapper(
              JsonFactory.builder()
                  .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(64).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private SignalParser() {}

  /**
   * Reads one message.
   *
   * @throws IllegalArgumentException if it is no signal. The reason never quotes a webhook's body
   */
  public static Signal parse(Headers headers, byte @Nullable [] value) {
    if (headers.lastHeader("kintone.op") != null) {
      throw new IllegalArgumentException(
          "It is a message of a Kintone source. Give signals a topic of their own.");
    }
    JsonNode json = json(value);
    Optional<WebhookHint> inBody = hint(json, MAX_WRAPPERS);
    if (headers.lastHeader("kintone.event") != null) {
      return hint(headers, inBody.map(WebhookHint::revision).orElse(0L))
          .or(() -> inBody)
          .orElseThrow(() -> new IllegalArgumentException("It is a webhook that names no app."));
    }
    if (inBody.isPresent()) {
      return inBody.get();
    }
    if (json.has("command")) {
      return SignalCommand.of(json);
    }
    throw new IllegalArgumentException(
        (json.isMissingNode()
                ? "It is not valid JSON in UTF-8."
                : "It is neither a webhook with a type and an app, nor a command.")
            + " A command is plain JSON without a schema, such as {\"command\": \"poll\", \"app\": \"12\"}.");
  }

  /** An id in quotes or without, or 0 for anything else. */
  static long id(JsonNode value, long max) {
    String text = value.isTextual() || value.isIntegralNumber() ? value.asText() : "";
    return WHOLE_NUMBER.matcher(text).matches() && Long.parseLong(text) <= max
        ? Long.parseLong(text)
        : 0;
  }

  private static Optional<WebhookHint> hint(Headers headers, long revision) {
    return hint(
        header(headers, "kintone.event"),
        header(headers, "kintone.app"),
        header(headers, "kintone.record.id"),
        revision);
  }

  /** Kintone's body or the webhook connector's value, inside any envelope or JSON string. */
  private static Optional<WebhookHint> hint(JsonNode json, int wrappers) {
    if (json.path("type").isTextual() && json.has("app")) {
      JsonNode app = json.path("app");
      JsonNode record = json.path("record");
      return hint(
          json.path("type"),
          app.isObject() ? app.path("id") : app,
          json.has("recordId") ? json.path("recordId") : record.path("$id").path("value"),
          id(
              json.has("revision") ? json.path("revision") : record.path("$revision").path("value"),
              Long.MAX_VALUE));
    }
    if (wrappers == 0) {
      return Optional.empty();
    }
    return hint(
        json.isTextual() ? json(json.asText()) : json.path(json.has("body") ? "body" : "payload"),
        wrappers - 1);
  }

  private static Optional<WebhookHint> hint(
      JsonNode type, JsonNode app, JsonNode record, long revision) {
    return Optional.of(id(app, Long.MAX_VALUE))
        .filter(id -> id > 0)
        .map(
            id ->
                new WebhookHint(
                    id, WebhookHint.Event.of(type.asText()), id(record, IdSet.MAX_ID), revision));
  }

  /** A header's text, also as a JSON {@code header.converter} writes it. */
  private static JsonNode header(Headers headers, String name) {
    Header header = headers.lastHeader(name);
    if (header == null || header.value() == null) {
      return MissingNode.getInstance();
    }
    JsonNode json = json(header.value());
    if (json.isMissingNode()) {
      return new TextNode(new String(header.value(), UTF_8));
    }
    return json.isObject() ? json.path("payload") : json;
  }

  private static JsonNode json(byte @Nullable [] bytes) {
    if (bytes == null || bytes.length > MAX_BYTES) {
      return MissingNode.getInstance();
    }
    try {
      return json(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException e) {
      return MissingNode.getInstance();
    }
  }

  private static JsonNode json(String text) {
    try {
      return JSON.readTree(text.startsWith("\uFEFF") ? text.substring(1) : text);
    } catch (IOException | NumberFormatException e) {
      // Jackson's message would quote the text, which can hold a record's values.
      return MissingNode.getInstance();
    }
  }
}
