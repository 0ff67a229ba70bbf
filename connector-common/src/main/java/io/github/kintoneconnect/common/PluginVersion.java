package io.github.kintoneconnect.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** The version that the build wrote into the archive. */
public final class PluginVersion {
  private static final String CURRENT = load();

  private PluginVersion() {}

  public static String current() {
    return CURRENT;
  }

  private static String load() {
    try (InputStream file =
        Objects.requireNonNull(PluginVersion.class.getResourceAsStream("version.txt"))) {
      return new String(file.readAllBytes(), UTF_8).strip();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
