package io.github.kintoneconnect.client;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import okhttp3.Response;

/** JSON bodies, in and out. */
final class JsonBodies {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private JsonBodies() {}

  interface Writer {
    void write(JsonGenerator json) throws IOException;
  }

  static byte[] bytes(Writer writer) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = MAPPER.createGenerator(bytes)) {
      writer.write(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static JsonParser parser(Response response) throws IOException {
    return MAPPER.createParser(response.body().byteStream());
  }

  static JsonNode tree(Response response) throws IOException {
    JsonNode tree = MAPPER.readTree(response.body().byteStream());
    if (!tree.isObject()) {
      throw new IOException("the answer is not a JSON object");
    }
    return tree;
  }

  /**
   * The body of a refusal. That of a proxy or a maintenance page is not JSON, and reads as missing.
   */
  static JsonNode treeOrMissing(String body) {
    try {
      return MAPPER.readTree(body);
    } catch (JsonProcessingException notJson) {
      return MAPPER.missingNode();
    }
  }

  static String requiredText(JsonNode object, String name) throws IOException {
    if (!object.path(name).isTextual() || object.path(name).asText().isEmpty()) {
      throw new IOException("the answer holds no " + name);
    }
    return object.path(name).asText();
  }
}
