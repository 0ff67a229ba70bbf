package io.github.kintoneconnect.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** What a child JVM has written, from some point on. Each call reads the file afresh. */
public final class ProcessLog {
  static final String TIME_FORMAT = "HH:mm:ss.SSS";

  private static final Pattern ENTRY_START =
      Pattern.compile("\\R(?=\\d\\d:\\d\\d:\\d\\d\\.\\d{3} )");

  private final Path file;
  private final long start;

  ProcessLog(Path file) {
    this(file, 0);
  }

  private ProcessLog(Path file, long start) {
    this.file = file;
    this.start = start;
  }

  public Path file() {
    return file;
  }

  /** A view of only what is written after this call. */
  public ProcessLog fromNow() {
    return new ProcessLog(file, file.toFile().length());
  }

  public String text() {
    try (InputStream in = Files.newInputStream(file)) {
      in.skipNBytes(start);
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The entries that contain the text, each with its further lines, such as a stack trace. */
  public List<String> entriesWith(String text) {
    return ENTRY_START
        .splitAsStream(text())
        .filter(entry -> entry.contains(text))
        .map(String::stripTrailing)
        .toList();
  }

  /** The last lines, under a heading that names the file. */
  public String tail(int lines) {
    List<String> all = text().lines().toList();
    return "The end of "
        + file
        + ":\n"
        + String.join("\n", all.subList(Math.max(0, all.size() - lines), all.size()));
  }
}
