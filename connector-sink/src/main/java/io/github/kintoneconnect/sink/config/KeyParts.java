package io.github.kintoneconnect.sink.config;

import java.util.List;

/**
 * The event fields whose values, joined, are the update key's value.
 *
 * @param separator not empty, and without a backslash
 */
public record KeyParts(List<String> names, String separator) {
  /** Joins the parts' values so that different values never give the same text. */
  public String join(List<String> values) {
    StringBuilder key = new StringBuilder();
    for (int part = 0; part < values.size(); part++) {
      String value = values.get(part);
      String ending = part < values.size() - 1 ? separator : "";
      // A separator such as "--" can also begin in a value and end in the separator after it.
      String ended = value + ending;
      for (int i = 0; i < value.length(); i++) {
        if (value.charAt(i) == '\\' || ended.startsWith(separator, i)) {
          key.append('\\');
        }
        key.append(value.charAt(i));
      }
      key.append(ending);
    }
    return key.toString();
  }
}
