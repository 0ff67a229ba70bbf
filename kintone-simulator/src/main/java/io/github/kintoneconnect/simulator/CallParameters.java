package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The parameters of a call or of one of its items. Numbers may be sent as strings. */
record CallParameters(Map<?, ?> values, String path) {
  private static final Pattern ID = Pattern.compile("0*[1-9]\\d{0,17}");

  CallParameters(Map<?, ?> values) {
    this(values, "");
  }

  /**
   * Reads a query string or form body, where {@code fields[0]=a} is an item of the list {@code
   * fields}.
   */
  static Map<String, Object> decode(String encoded) {
    Map<String, Object> values = new LinkedHashMap<>();
    Map<String, List<String>> lists = new HashMap<>();
    try {
      for (String pair : encoded.split("&")) {
        String[] parts = pair.split("=", 2);
        String name = URLDecoder.decode(parts[0], UTF_8);
        String value = parts.length < 2 ? "" : URLDecoder.decode(parts[1], UTF_8);
        int bracket = name.indexOf('[');
        if (bracket >= 0) {
          lists.computeIfAbsent(name.substring(0, bracket), list -> new ArrayList<>()).add(value);
        } else if (!name.isEmpty()) {
          values.put(name, value);
        }
      }
    } catch (IllegalArgumentException e) {
      throw ErrorCode.CB_IL02.refusal("malformed percent-encoding");
    }
    values.putAll(lists);
    return values;
  }

  boolean has(String name) {
    return values.get(name) != null;
  }

  String text(String name) {
    return PlainJson.text(values.get(name));
  }

  boolean flag(String name) {
    return text(name).equalsIgnoreCase("true");
  }

  Map<?, ?> object(String name) {
    return PlainJson.object(values.get(name));
  }

  long id(String name) {
    return id(values.get(name), path + name);
  }

  static long id(@Nullable Object value, String path) {
    String text = PlainJson.text(value);
    if (!isId(text)) {
      throw (text.isEmpty() ? BilingualMessage.REQUIRED : BilingualMessage.NOT_AN_ID).at(path);
    }
    return Long.parseLong(text);
  }

  /** A whole number within bounds, or the default. */
  int number(String name, int min, int max, int absent) {
    if (!has(name)) {
      return absent;
    }
    if (!text(name).matches("-?\\d{1,18}")) {
      throw BilingualMessage.NOT_A_NUMBER.at(path + name);
    }
    long value = Long.parseLong(text(name));
    if (value < min || value > max) {
      throw (value < min
              ? BilingualMessage.TOO_SMALL.with(min)
              : BilingualMessage.TOO_LARGE.with(max))
          .at(path + name);
    }
    return (int) value;
  }

  String requiredText(String name) {
    if (text(name).isEmpty()) {
      throw BilingualMessage.REQUIRED.at(path + name);
    }
    return text(name);
  }

  static boolean isId(String text) {
    return ID.matcher(text).matches();
  }

  List<?> list(String name, int max) {
    List<?> items = PlainJson.array(values.get(name));
    if (items.size() > max) {
      throw BilingualMessage.TOO_MANY.with(max).at(path + name);
    }
    return items;
  }

  List<?> requiredList(String name, int max) {
    if (!has(name)) {
      throw BilingualMessage.REQUIRED.at(path + name);
    }
    return list(name, max);
  }

  List<?> nonEmptyList(String name, int max) {
    List<?> items = list(name, max);
    if (items.isEmpty()) {
      throw BilingualMessage.REQUIRED.at(path + name);
    }
    return items;
  }
}
