package io.github.kintoneconnect.common.sync;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads {@code name=value;name=value}, which Connect's header converters leave as text. */
final class NameValuePairs {
  private static final int MAX_LENGTH = 500;
  private static final Pattern WHOLE = Pattern.compile("[0-9]{1,18}");

  private final Map<String, String> values = new HashMap<>();

  NameValuePairs(String text) {
    if (text.length() <= MAX_LENGTH) {
      for (String pair : text.strip().split(";")) {
        int equals = pair.indexOf('=');
        values.put(pair.substring(0, Math.max(equals, 0)), pair.substring(equals + 1));
      }
    }
  }

  boolean hasNumbers(String... names) {
    return Stream.of(names).map(this::text).allMatch(WHOLE.asMatchPredicate());
  }

  long number(String name) {
    return Long.parseLong(text(name));
  }

  String text(String name) {
    return values.getOrDefault(name, "");
  }
}
