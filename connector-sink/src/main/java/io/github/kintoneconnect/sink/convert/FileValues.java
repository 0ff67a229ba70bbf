package io.github.kintoneconnect.sink.convert;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.kintoneconnect.client.record.AttachedFile;
import io.github.kintoneconnect.sink.convert.value.NumberValues;
import io.github.kintoneconnect.sink.convert.value.TextValues;
import io.github.kintoneconnect.sink.event.BadEventException;
import io.github.kintoneconnect.sink.event.LogicalTypes;

/**
 * Attachment fields. Content comes only from the event: no value is read as a path or an address.
 */
final class FileValues {
  private FileValues() {}

  /** Notes whether a field that is not written holds files, as a list or as its JSON text. */
  static void ignore(JsonNode files, ConversionFindings findings) {
    findings.leavesFilesOut |= !files.isEmpty() || files.asText().contains("{");
  }

  /** The event's own file key is dropped, since it belongs to another record. */
  static AttachedFile convert(JsonNode file, ConversionFindings findings) {
    String name = TextValues.plain(file.path("name"));
    if (!file.isObject() || (name.isBlank() && !file.has("fileKey"))) {
      throw BadEventException.of(file, "is not a file. Send {\"name\": ..., \"content\": BASE64}.");
    }
    String contentType = TextValues.plain(file.path("contentType"));
    if (!file.hasNonNull("content")) {
      findings.warn("Files that come without their content are not uploaded.");
      findings.leavesFilesOut = true;
      return new AttachedFile(
          file.hasNonNull("contentOmitted") ? FileUpload.OMITTED : FileUpload.NO_CONTENT,
          name,
          contentType,
          file.path("size").asLong());
    }
    if (name.isBlank() || name.chars().anyMatch(Character::isISOControl)) {
      throw BadEventException.of(
          file.path("name"),
          "cannot be a file's name. Send a name that is not blank and has no control characters.");
    }
    FileUpload upload = new FileUpload(LogicalTypes.bytes(file.path("content")));
    if (file.hasNonNull("size")
        && NumberValues.whole(file.path("size")) != upload.content().length) {
      throw BadEventException.of(
          file.path("name"),
          "has "
              + upload.content().length
              + " bytes of content, but its size says "
              + NumberValues.whole(file.path("size"))
              + ". Send the whole content, or correct the size.");
    }
    findings.uploads.put(upload.key(), upload);
    return new AttachedFile(upload.key(), name, contentType, upload.content().length);
  }
}
