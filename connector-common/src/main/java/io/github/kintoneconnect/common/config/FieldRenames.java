package io.github.kintoneconnect.common.config;

import io.github.kintoneconnect.client.text.UserText;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The pairs of {@code field.renames}.
 *
 * @param pairs new names by old ones, in the direction that the data flows
 */
public record FieldRenames(Map<String, String> pairs) {

  static FieldRenames parse(String setting, List<String> entries) {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (String entry : entries) {
      if (entry.isBlank()) {
        continue;
      }
      // A field code holds no colon, but the name in an event may.
      int colon = Math.max(entry.lastIndexOf(':'), entry.lastIndexOf('：'));
      String from = entry.substring(0, Math.max(colon, 0)).strip();
      String to = entry.substring(colon + 1).strip();
      if (from.isEmpty() || to.isEmpty()) {
        throw new SettingException(
            setting,
            UserText.quote(entry) + " is not a pair. Write from:to, with commas between pairs.");
      }
      if (from.contains("，") || from.contains("、")) {
        throw new SettingException(
            setting,
            UserText.quote(entry) + " holds a full-width comma. Separate pairs with \",\".");
      }
      if (!to.equals(pairs.getOrDefault(from, to))) {
        throw new SettingException(
            setting, UserText.quote(from) + " is renamed twice. Keep one of its pairs.");
      }
      pairs.put(from, to);
    }
    return new FieldRenames(Collections.unmodifiableMap(pairs));
  }

  /** The new name, which is the old one unless a pair says otherwise. */
  public String apply(String name) {
    return pairs.getOrDefault(name, name);
  }
}
