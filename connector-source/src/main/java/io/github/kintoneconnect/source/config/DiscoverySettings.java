package io.github.kintoneconnect.source.config;

import static io.github.kintoneconnect.common.config.CommonSettings.parsedBy;
import static org.apache.kafka.common.config.ConfigDef.Importance.LOW;
import static org.apache.kafka.common.config.ConfigDef.Importance.MEDIUM;
import static org.apache.kafka.common.config.ConfigDef.Type.LIST;
import static org.apache.kafka.common.config.ConfigDef.Type.LONG;

import io.github.kintoneconnect.common.config.IdSettings;
import io.github.kintoneconnect.common.config.SettingException;
import io.github.kintoneconnect.common.config.SettingGroup;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigDef.Range;

/** The names and definitions of the settings that go with {@code kintone.apps=*}. */
public final class DiscoverySettings {
  public static final String SPACES = "kintone.spaces";
  public static final String EXCLUDE = "kintone.apps.exclude";
  static final String INTERVAL_MS = "apps.discovery.interval.ms";

  /** What the connector adds to its tasks' settings. Users do not set it. */
  public static final String DISCOVERED_APPS = "task.discovered.apps";

  private DiscoverySettings() {}

  static void define(SettingGroup group) {
    group
        .add(
            SPACES,
            "Spaces",
            LIST,
            "",
            parsedBy("", (name, value) -> ids(name, (List<?>) value)),
            MEDIUM,
            "With `kintone.apps=*`: read only the apps of the spaces and guest spaces with these ids.")
        .add(
            EXCLUDE,
            "Excluded apps",
            LIST,
            "",
            parsedBy("", (name, value) -> ids(name, (List<?>) value)),
            MEDIUM,
            "With `kintone.apps=*`: the ids of apps to leave out.")
        .add(
            INTERVAL_MS,
            "App discovery interval (ms)",
            LONG,
            600_000L,
            Range.between(1, SourceSettings.YEAR_MS),
            LOW,
            "With `kintone.apps=*`: how often the apps are listed, at one call for each 100. The tasks restart when the list changes.");
  }

  /** A copy of the settings in which {@code *} stands for these apps. */
  public static Map<String, String> withApps(
      Map<String, String> settings, List<DiscoveredApp> apps) {
    Map<String, String> copy = new HashMap<>(settings);
    copy.put(
        DISCOVERED_APPS, apps.stream().map(DiscoveredApp::text).collect(Collectors.joining(",")));
    return copy;
  }

  /** Whether the entries of {@code kintone.apps} ask for every app. */
  static boolean isEveryApp(List<?> entries) {
    List<String> items =
        items(entries).stream()
            .map(item -> Normalizer.normalize(item, Normalizer.Form.NFKC))
            .distinct()
            .toList();
    if (items.contains("*") && items.size() > 1) {
      throw new SettingException(
          SourceSettings.APPS,
          "Use either * or a list of ids. To leave apps out of *, list them in " + EXCLUDE + ".");
    }
    return items.contains("*");
  }

  static Set<Long> ids(String setting, List<?> entries) {
    return items(entries).stream()
        .map(text -> id(setting, text))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static long id(String setting, String text) {
    try {
      return IdSettings.parse(setting, text);
    } catch (SettingException e) {
      if (setting.equals(SPACES)) {
        throw new SettingException(
            SPACES,
            "List spaces by their ids: the number after /k/#/space/ or /k/guest/ in a space's address.");
      }
      throw e;
    }
  }

  private static List<String> items(List<?> entries) {
    return entries.stream()
        .flatMap(entry -> AppSettings.items(String.valueOf(entry)).stream())
        .toList();
  }
}
