package io.github.kintoneconnect.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a body in one pass and builds no tree, so that its shape cannot multiply its size. */
final class NotificationParser {
  /** Kintone's deepest value, a file or a user in a subtable, is nine levels down. */
  static final int MAX_DEPTH = 32;

  static final int MAX_TEXT_LENGTH = 128;

  private static final Pattern WHOLE_NUMBER = Pattern.compile("[0-9]{1,18}");
  private static final Pattern FOUR_DIGIT_YEAR = Pattern.compile("[0-9]{4}-.*");
  private static final JsonFactory JSON =
      JsonFactory.builder()
          // Otherwise the names of one body would stay in memory for the next.
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  private interface MemberReader {
    void read(String name) throws IOException;
  }

  private final JsonParser json;

  /** The scalars of interest, by a path such as {@code app.id}. */
  private final Map<String, String> found = new HashMap<>();

  private NotificationParser(JsonParser json) {
    this.json = json;
  }

  static WebhookNotification parse(ByteBuffer bytes) throws MalformedBodyException {
    String body;
    try {
      body = UTF_8.newDecoder().decode(bytes).toString();
    } catch (CharacterCodingException e) {
      throw new MalformedBodyException("The body is not UTF-8.");
    }
    // Jackson's messages quote the body, which holds a record's values.
    try (JsonParser json = JSON.createParser(body)) {
      return new NotificationParser(json).read(body);
    } catch (StreamConstraintsException e) {
      throw new MalformedBodyException(
          "The body is nested more than "
              + MAX_DEPTH
              + " deep, or has an overlong name or number.");
    } catch (IOException e) {
      throw new MalformedBodyException("The body is not valid JSON.");
    }
  }

  private WebhookNotification read(String body) throws IOException, MalformedBodyException {
    if (json.nextToken() != JsonToken.START_OBJECT) {
      throw new MalformedBodyException("The body is not a JSON object.");
    }
    members(this::topLevel);
    if (json.nextToken() != null) {
      throw new MalformedBodyException("The body has more than one JSON value.");
    }
    // The header already tells a message from a command. This also holds where a transform stores
    // the bare body and drops the headers.
    if (found.containsKey("command")) {
      throw new MalformedBodyException(
          "The body has a command. Commands are written to the topic, and never taken by HTTP.");
    }
    String type = found.getOrDefault("type", "");
    if (type.isBlank()) {
      throw new MalformedBodyException(
          "The body has no type, as text of up to " + MAX_TEXT_LENGTH + " characters.");
    }
    return new WebhookNotification(
        type,
        found.get("id"),
        number("app.id"),
        number(found.containsKey("recordId") ? "recordId" : "record.$id"),
        number("record.$revision"),
        number("comment.id"),
        eventTime(),
        body);
  }

  private void topLevel(String name) throws IOException {
    switch (name) {
      case "command" -> found.put(name, "");
      case "type" -> found.put(name, json.currentToken() == JsonToken.VALUE_STRING ? scalar() : "");
      case "id", "recordId", "deletedAt" -> keep(name);
      case "app", "comment" ->
          members(
              member -> {
                if (member.equals("id") || member.equals("createdAt")) {
                  keep(name + "." + member);
                }
              });
      case "record" -> members(this::field);
      default -> {}
    }
  }

  /** The updated time is known by its type, since its code varies. */
  private void field(String code) throws IOException {
    Map<String, String> field = new HashMap<>();
    members(
        member -> {
          if (member.equals("type") || member.equals("value")) {
            field.put(member, scalar());
          }
        });
    String value = field.getOrDefault("value", "");
    if (code.equals("$id") || code.equals("$revision")) {
      found.put("record." + code, value);
    } else if ("UPDATED_TIME".equals(field.get("type"))) {
      found.put("updatedAt", value);
    }
  }

  /** Visits the members of the current value, if it is an object. */
  private void members(MemberReader reader) throws IOException {
    if (json.currentToken() == JsonToken.START_OBJECT) {
      while (json.nextToken() == JsonToken.FIELD_NAME) {
        String name = json.currentName();
        json.nextToken();
        reader.read(name);
        json.skipChildren();
      }
    }
  }

  private void keep(String path) throws IOException {
    String value = scalar();
    if (!value.isEmpty()) {
      found.put(path, value);
    }
  }

  /** The current value if it is a short text or a whole number, and otherwise an empty string. */
  private String scalar() throws IOException {
    boolean usable =
        json.currentToken() == JsonToken.VALUE_STRING
            || json.currentToken() == JsonToken.VALUE_NUMBER_INT;
    return usable && json.getTextLength() <= MAX_TEXT_LENGTH ? json.getText() : "";
  }

  private @Nullable Long number(String path) {
    String text = found.getOrDefault(path, "");
    return WHOLE_NUMBER.matcher(text).matches() ? Long.valueOf(text) : null;
  }

  private @Nullable Instant eventTime() {
    String text =
        found.getOrDefault(
            "deletedAt",
            found.getOrDefault("comment.createdAt", found.getOrDefault("updatedAt", "")));
    try {
      return FOUR_DIGIT_YEAR.matcher(text).matches() ? Instant.parse(text) : null;
    } catch (DateTimeParseException e) {
      return null;
    }
  }
}
