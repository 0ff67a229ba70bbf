package io.github.kintoneconnect.source.config;

import io.github.kintoneconnect.common.config.IdSettings;
import org.jspecify.annotations.Nullable;

/**
 * An app that {@code kintone.apps=*} stands for.
 *
 * @param guestSpace null unless the app is in a guest space
 */
public record DiscoveredApp(long id, @Nullable Long guestSpace) {
  /** Reads what {@link #text} wrote. */
  static DiscoveredApp parse(String text) {
    int at = text.indexOf('@');
    return at < 0
        ? new DiscoveredApp(id(text), null)
        : new DiscoveredApp(id(text.substring(0, at)), id(text.substring(at + 1)));
  }

  /** {@code 12}, or {@code 12@3} for an app in guest space 3. */
  String text() {
    return guestSpace == null ? Long.toString(id) : id + "@" + guestSpace;
  }

  private static long id(String text) {
    return IdSettings.parse(DiscoverySettings.DISCOVERED_APPS, text);
  }
}
