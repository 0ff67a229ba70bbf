package io.github.kintoneconnect.cluster;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;

/**
 * How to start a child JVM, again and again.
 *
 * @param role names the child in messages, and its log and settings files in {@code directory}
 * @param furtherArguments follow the settings file on the command line
 */
record JvmCommand(
    String role,
    Path directory,
    String classPath,
    List<String> flags,
    Map<String, String> environment,
    String mainClass,
    List<String> furtherArguments) {

  private static final List<String> COMMON_FLAGS =
      List.of(
          "-XX:+ExitOnOutOfMemoryError",
          "-Djava.awt.headless=true",
          "-Dfile.encoding=UTF-8",
          "-Dstderr.encoding=UTF-8",
          "-Dorg.slf4j.simpleLogger.showDateTime=true",
          "-Dorg.slf4j.simpleLogger.dateTimeFormat=" + ProcessLog.TIME_FORMAT);

  JvmCommand {
    directory = directory.toAbsolutePath();
    flags = List.copyOf(flags);
    environment = Map.copyOf(environment);
  }

  JvmCommand(
      String role,
      Path directory,
      String classPath,
      List<String> flags,
      Map<String, String> environment,
      String mainClass) {
    this(role, directory, classPath, flags, environment, mainClass, List.of());
  }

  ProcessLog log() {
    return new ProcessLog(directory.resolve(role + ".log"));
  }

  /** Writes the settings to a file, and starts the main class with that file as its argument. */
  ChildJvm start(Map<String, String> settings) {
    try {
      Files.createDirectories(directory);
      Files.deleteIfExists(directory.resolve(JmxServer.ADDRESS_FILE));
      ProcessLog log = log().fromNow();
      ProcessBuilder builder =
          new ProcessBuilder(
                  commandLine(writeProperties(directory.resolve(role + ".properties"), settings)))
              .directory(directory.toFile())
              .redirectErrorStream(true)
              .redirectOutput(Redirect.appendTo(log.file().toFile()));
      builder.environment().putAll(environment);
      return new ChildJvm(role, directory, builder.start(), log);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot start the " + role + " in " + directory, e);
    }
  }

  static Path writeProperties(Path file, Map<String, String> settings) throws IOException {
    Properties properties = new Properties();
    properties.putAll(settings);
    try (OutputStream out = Files.newOutputStream(file)) {
      properties.store(out, null);
    }
    return file;
  }

  private List<String> commandLine(Path settingsFile) {
    List<String> line = new ArrayList<>();
    line.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    line.addAll(COMMON_FLAGS);
    line.addAll(flags);
    line.addAll(List.of("-cp", classPath + File.pathSeparator + ProjectCheckout.classes()));
    line.addAll(List.of(ChildJvmMain.class.getName(), mainClass, settingsFile.toString()));
    line.addAll(furtherArguments);
    return line;
  }
}
