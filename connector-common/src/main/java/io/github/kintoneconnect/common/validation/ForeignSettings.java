package io.github.kintoneconnect.common.validation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * The names that people bring from other connectors and Kintone tools, and what takes the place of
 * each here. The table is the resource {@code foreign-settings.txt}.
 */
final class ForeignSettings {
  private static final List<String> TABLE = readTable();

  private final Map<String, String> replacements = new LinkedHashMap<>();

  ForeignSettings(ConnectorRole role) {
    boolean applies = false;
    String replacement = "";
    for (String line : TABLE) {
      if (line.startsWith("[")) {
        applies = line.contains(role.toString());
      } else if (!line.startsWith(" ")) {
        replacement = line;
      } else if (applies) {
        for (String name : line.strip().split(" +", -1)) {
          replacements.putIfAbsent(name, replacement);
        }
      }
    }
  }

  Set<String> names() {
    return replacements.keySet();
  }

  /** A setting's name, or whole sentences where no one setting does the same. */
  Optional<String> replacementOf(String name) {
    return Optional.ofNullable(replacements.get(name));
  }

  private static List<String> readTable() {
    try (InputStream table = ForeignSettings.class.getResourceAsStream("foreign-settings.txt")) {
      return new String(Objects.requireNonNull(table).readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
