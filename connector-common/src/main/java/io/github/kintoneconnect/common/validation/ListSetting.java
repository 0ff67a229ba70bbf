package io.github.kintoneconnect.common.validation;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Reads the comma-separated settings that Connect defines, such as {@code topics}. */
public final class ListSetting {
  private ListSetting() {}

  /** None if the setting is absent, null or blank. */
  public static List<String> items(Map<String, String> settings, String name) {
    return Stream.of(Objects.requireNonNullElse(settings.get(name), "").split(","))
        .map(String::strip)
        .filter(item -> !item.isEmpty())
        .toList();
  }
}
