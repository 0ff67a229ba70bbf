package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.sink.event.JsonMistake;
import java.io.IOException;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads settings from the JSON that is posted to Connect, bare or wrapped, or from properties. */
final class ConfigFile {
  private static final ObjectReader READER =
      new ObjectMapper()
          .reader()
          .with(
              DeserializationFeature.FAIL_ON_READING_DUP_TREE_KEY,
              DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  /** In a line that is not a comment. It is the only mistake that properties can have. */
  private static final Pattern BAD_ESCAPE =
      Pattern.compile("^(?!\\s*+[#!]).*\\\\u(?!\\p{XDigit}{4})");

  private ConfigFile() {}

  static Map<String, String> parse(TextFile file) {
    String text = file.text().strip();
    if (text.isEmpty() || text.startsWith("[")) {
      throw new InputException(
          file.name() + " must hold one connector's config, as a JSON object or as properties.");
    }
    // Any line will do, so that JSON under a comment is refused as JSON.
    return text.lines().anyMatch(line -> line.strip().startsWith("{"))
        ? json(file)
        : properties(file);
  }

  private static Map<String, String> json(TextFile file) {
    JsonNode root;
    try {
      root = READER.readTree(file.text());
    } catch (JsonProcessingException e) {
      // The parser's own message quotes the text, which may be a secret.
      throw new InputException(
          file.name()
              + (e instanceof MismatchedInputException
                  ? " repeats a setting, or goes on after its end, "
                  : " is not valid JSON ")
              + JsonMistake.inOneValue(file.text())
                  .map(JsonMistake::describe)
                  .orElse("as Connect reads it. Shorten its longest name or value."));
    }
    Map<String, String> settings = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> setting :
        (root.path("config").isObject() ? root.path("config") : root).properties()) {
      if (setting.getValue().isContainerNode()) {
        throw new SettingException(
            setting.getKey(),
            "Connect takes no lists or objects. Write one string, with commas between items.");
      }
      if (!setting.getValue().isNull()) {
        settings.put(setting.getKey(), setting.getValue().asText());
      }
    }
    return settings;
  }

  private static long lineOfBadEscape(String text) {
    return 1
        + text.lines()
            .takeWhile(line -> !BAD_ESCAPE.matcher(line.replace("\\\\", "")).find())
            .count();
  }

  private static Map<String, String> properties(TextFile file) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(file.text()));
    } catch (IOException | IllegalArgumentException e) {
      throw new InputException(
          file.name()
              + " has a backslash and u without four hex digits after them at line "
              + lineOfBadEscape(file.text())
              + ". Double each backslash that is meant as one.");
    }
    if (properties.getProperty("connector.class", "").matches("[\"'].*")) {
      throw new InputException(
          file.name()
              + " has values in quotes, which properties keep as part of the value. Remove the quotes.");
    }
    return properties.stringPropertyNames().stream()
        .collect(Collectors.toMap(name -> name, properties::getProperty));
  }
}
