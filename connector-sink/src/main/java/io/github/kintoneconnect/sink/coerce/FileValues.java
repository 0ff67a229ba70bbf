package io.github.kintoneconnect.sink.coerce;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.record.Attachment;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.LogicalTypes;

/**
 * Attachment fields. Content comes only from the event: no value is read as a path or an address.
 */
final class FileValues {
  private FileValues() {}

  /** Notes whether a field that is not written holds files, as a list or as its JSON text. */
  static void ignore(JsonNode files, Findings findings) {
    findings.leavesFilesOut |= !files.isEmpty() || files.asText().contains("{");
  }

  /** The event's own file key is dropped, since it belongs to another record. */
  static Attachment coerce(JsonNode file, Findings findings) {
    String name = Texts.plain(file.path("name"));
    if (!file.isObject() || (name.isBlank() && !file.has("fileKey"))) {
      throw BadEventException.of(file, "is not a file. Send {\"name\": ..., \"content\": BASE64}.");
    }
    String contentType = Texts.plain(file.path("contentType"));
    if (!file.hasNonNull("content")) {
      findings.warn("Files that come without their content are not uploaded.");
      findings.leavesFilesOut = true;
      return new Attachment(
          file.hasNonNull("contentOmitted") ? Upload.OMITTED : Upload.NO_CONTENT,
          name,
          contentType,
          file.path("size").asLong());
    }
    if (name.isBlank() || name.chars().anyMatch(Character::isISOControl)) {
      throw BadEventException.of(file.path("name"), "cannot be a file's name.");
    }
    Upload upload = new Upload(LogicalTypes.bytes(file.path("content")));
    if (file.hasNonNull("size") && Numbers.whole(file.path("size")) != upload.content().length) {
      throw BadEventException.of(
          file.path("name"),
          "has "
              + upload.content().length
              + " bytes of content, but its size says "
              + Numbers.whole(file.path("size"))
              + ".");
    }
    findings.uploads.put(upload.key(), upload);
    return new Attachment(upload.key(), name, contentType, upload.content().length);
  }
}
