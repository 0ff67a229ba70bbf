package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.common.names.AvroNames;
import java.util.Optional;
import java.util.function.Function;

/**
 * The settings of an app whose tables have topics of their own.
 *
 * @param otherUse what the connector sends to a topic besides rows, if anything
 * @param exactlyOnce whether the connector requires it, so that no message outlives its offset
 */
public record TableTopicsConfig(Function<String, Optional<String>> otherUse, boolean exactlyOnce) {
  /** What follows the app's topic and a dot, for a table with this name in messages. */
  public static String topicEnding(String appTopic, String name) {
    return isLegal(appTopic + "." + name) ? name : AvroNames.adjust(name);
  }

  public static boolean isLegal(String topic) {
    return AppSettings.isLegalTopic(topic);
  }
}
