package io.github.kintoneconnect.client.comment;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.record.DirectoryEntity;
import java.io.IOException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads the answer of {@code record/comments.json}, and writes the body of {@code
 * record/comment.json}.
 */
public final class CommentJson {
  private CommentJson() {}

  /** An incomplete answer is an error, since it would look like deleted comments. */
  public static CommentPage page(JsonNode answer, Optional<Instant> serverTime) throws IOException {
    if (!answer.path("comments").isArray() || !answer.path("older").isBoolean()) {
      throw new IOException("the answer holds no list of comments");
    }
    List<RecordComment> comments = new ArrayList<>();
    for (JsonNode comment : answer.path("comments")) {
      comments.add(comment(comment));
    }
    return new CommentPage(comments, answer.path("older").asBoolean(), serverTime);
  }

  private static RecordComment comment(JsonNode comment) throws IOException {
    long id = comment.path("id").asLong();
    if (id < 1 || !comment.path("text").isTextual()) {
      throw new IOException("a comment has no id or no text");
    }
    Instant createdAt;
    try {
      createdAt = OffsetDateTime.parse(comment.path("createdAt").asText()).toInstant();
    } catch (DateTimeParseException e) {
      throw new IOException("comment " + id + " has no readable time");
    }
    JsonNode creator = comment.path("creator");
    return new RecordComment(
        id,
        comment.path("text").asText(),
        createdAt,
        new DirectoryEntity(creator.path("code").asText(""), creator.path("name").asText("")),
        comment
            .path("mentions")
            .valueStream()
            .map(
                mention ->
                    new Mention(mention.path("code").asText(), mention.path("type").asText()))
            .toList());
  }

  public static void body(
      JsonGenerator json, long app, long record, String text, List<Mention> mentions)
      throws IOException {
    json.writeStartObject();
    json.writeNumberField("app", app);
    json.writeNumberField("record", record);
    json.writeObjectFieldStart("comment");
    json.writeStringField("text", text);
    json.writeArrayFieldStart("mentions");
    for (Mention mention : mentions) {
      json.writeStartObject();
      json.writeStringField("code", mention.code());
      json.writeStringField("type", mention.type());
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
    json.writeEndObject();
  }
}
