package io.github.kintoneconnect.cli;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.github.kintoneconnect.sink.event.JsonMistake;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a file into events. Reading them is left to the sink, so that the outcomes are the real
 * ones.
 */
final class EventFile {
  /** One event's text, and where it starts. A null value is a tombstone. */
  record Entry(int line, @Nullable String key, @Nullable String value) {}

  private EventFile() {}

  /** A JSON array, or JSON values laid out in any way; failing that, one event a line. */
  static List<Entry> read(TextFile file, @Nullable String keySeparator) {
    List<Entry> entries =
        keySeparator == null
            ? jsonValues(file).orElseGet(() -> lines(file, null))
            : lines(file, keySeparator);
    if (entries.isEmpty()) {
      throw new InputException(file.name() + " holds no events. Write one JSON object a line.");
    }
    return entries;
  }

  private static Optional<List<Entry>> jsonValues(TextFile file) {
    String text = file.text();
    List<Entry> entries = new ArrayList<>();
    try (JsonParser json = BaseCommand.JSON.createParser(text)) {
      for (JsonToken token = json.nextToken(); token != null; token = json.nextToken()) {
        if (token == JsonToken.START_OBJECT) {
          int line = json.currentTokenLocation().getLineNr();
          int start = (int) json.currentTokenLocation().getCharOffset();
          int end = (int) json.skipChildren().currentTokenLocation().getCharOffset() + 1;
          entries.add(new Entry(line, null, text.substring(start, end)));
        } else if (!bracketsWholeText(json, text)) {
          JsonLocation where = json.currentTokenLocation();
          refuseIfSpreadOverLines(
              file,
              "has something other than an event at line "
                  + where.getLineNr()
                  + ", column "
                  + where.getColumnNr()
                  + ". Write only JSON objects.");
          return Optional.empty();
        }
      }
      return Optional.of(entries);
    } catch (IOException notAllJson) {
      refuseIfSpreadOverLines(
          file,
          JsonMistake.inValues(text)
              .map(mistake -> "is not valid JSON " + mistake.describe())
              .orElse("has a name or a value that is too long to read. Shorten it."));
      return Optional.empty();
    }
  }

  /**
   * Read a line at a time, pretty-printed JSON would bury its one mistake under a rejection for
   * each line.
   */
  private static void refuseIfSpreadOverLines(TextFile file, String problem) {
    boolean opensOnALineOfItsOwn =
        file.text()
            .lines()
            .map(String::strip)
            .filter(line -> line.startsWith("[") || line.startsWith("{"))
            .limit(1)
            .anyMatch(line -> line.matches("[\\[{\\s]+"));
    if (opensOnALineOfItsOwn) {
      throw new InputException(file.name() + " " + problem);
    }
  }

  /** Any other array is an event, which the sink would refuse. */
  private static boolean bracketsWholeText(JsonParser json, String text) {
    int at = (int) json.currentTokenLocation().getCharOffset();
    return (json.hasToken(JsonToken.START_ARRAY) && text.substring(0, at).isBlank())
        || (json.hasToken(JsonToken.END_ARRAY) && text.substring(at + 1).isBlank());
  }

  private static List<Entry> lines(TextFile file, @Nullable String keySeparator) {
    List<String> lines = file.text().lines().toList();
    List<Entry> entries = new ArrayList<>();
    for (int number = 1; number <= lines.size(); number++) {
      String line = lines.get(number - 1);
      if (line.isBlank()) {
        continue;
      }
      if (keySeparator == null) {
        entries.add(new Entry(number, null, orNull(line)));
        continue;
      }
      int split = line.indexOf(keySeparator);
      if (split < 0) {
        throw new InputException(
            file.name()
                + " has no key separator on line "
                + number
                + ". Write the key, the separator and the value.");
      }
      entries.add(
          new Entry(
              number,
              orNull(line.substring(0, split)),
              orNull(line.substring(split + keySeparator.length()))));
    }
    return entries;
  }

  private static @Nullable String orNull(String text) {
    return text.isBlank() || text.strip().equals("null") ? null : text;
  }
}
