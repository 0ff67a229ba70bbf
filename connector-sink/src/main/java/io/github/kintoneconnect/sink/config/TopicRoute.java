package io.github.kintoneconnect.sink.config;

import io.github.kintoneconnect.common.config.ConfiguredApp;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where the events of some topics go, and how they are written.
 *
 * @param updateKey a field code or {@code $id}; empty in insert mode
 * @param trimsKey whether white space around the key's value is stripped
 * @param keyParts null if the events hold the key's value itself
 * @param table null if each event is a whole record
 * @param status null if no process action is taken
 * @param ownSettings the per-topic name of each setting that the topic has a value of its own for
 */
public record TopicRoute(
    ConfiguredApp app,
    WriteMode writeMode,
    String updateKey,
    boolean trimsKey,
    @Nullable KeyParts keyParts,
    FieldNameMatching fieldNames,
    NullHandlingMode nullHandling,
    @Nullable TableTarget table,
    Duration referenceWait,
    @Nullable StatusTarget status,
    Map<String, String> ownSettings) {

  /** The name to blame for a setting of {@link SinkSettings}: the topic's own, if it has one. */
  public String setting(String name) {
    return ownSettings.getOrDefault(name, name);
  }

  /** The setting that holds the update key. */
  public String keySetting() {
    return setting(SinkSettings.UPDATE_KEY);
  }

  /** Whether the two differ only in the names of their settings. */
  boolean writesLike(TopicRoute other) {
    return behavior().equals(other.behavior());
  }

  private List<@Nullable Object> behavior() {
    return Arrays.<@Nullable Object>asList(
        app.access(),
        app.failureMode(),
        writeMode,
        updateKey,
        trimsKey,
        keyParts,
        fieldNames,
        nullHandling,
        table,
        referenceWait,
        status);
  }
}
