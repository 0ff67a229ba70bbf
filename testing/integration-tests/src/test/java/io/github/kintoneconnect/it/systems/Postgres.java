package io.github.kintoneconnect.it.systems;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.kintoneconnect.cluster.LoopbackPorts;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;

/** A throwaway PostgreSQL with logical decoding, on loopback, from the installed binaries. */
final class Postgres implements AutoCloseable {
  private static final int NOBODY = 65534;

  /** Waits for its input to close, which also happens when this JVM is killed, and clears up. */
  private static final String JANITOR =
      """
      trap '' HUP INT TERM
      read -r _
      "$1/pg_ctl" stop --pgdata="$2/data" --mode=immediate
      rm -rf "$2"
      """;

  private final Path binaries = binaries();
  private final String password = UUID.randomUUID().toString();
  private final Path folder = Files.createTempDirectory("postgres-");
  private final boolean root = Files.getAttribute(folder, "unix:uid").equals(0);
  private final Process janitor;
  private final int port;

  Postgres() throws IOException {
    Files.writeString(folder.resolve("password"), password);
    if (root) {
      Files.setAttribute(folder.resolve("password"), "unix:uid", NOBODY);
      Files.setAttribute(folder, "unix:uid", NOBODY);
    }
    janitor =
        process("sh", "-c", JANITOR, "janitor", binaries.toString(), folder.toString())
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    try {
      run(
          "initdb",
          "--username=postgres",
          "--pwfile=password",
          "--auth=scram-sha-256",
          "--encoding=UTF8",
          "--no-locale",
          "--no-sync");
      port = LoopbackPorts.startOnFree(LoopbackPorts.ANY, this::start);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  int port() {
    return port;
  }

  /** Connects as the superuser. */
  Connection connect() throws SQLException {
    return DriverManager.getConnection(
        "jdbc:postgresql://" + LoopbackPorts.HOST + ":" + port + "/postgres", "postgres", password);
  }

  @Override
  public void close() throws IOException {
    janitor.getOutputStream().close();
    janitor.onExit().join();
  }

  private int start(int freePort) {
    Path log = folder.resolve("server-" + freePort + ".log");
    String options =
        "-p %d -h %s -c unix_socket_directories= -c wal_level=logical -c fsync=off"
            .formatted(freePort, LoopbackPorts.HOST);
    try {
      run("pg_ctl", "start", "--wait", "--log=" + log, "--options=" + options);
      return freePort;
    } catch (IllegalStateException e) {
      String logged = read(log);
      throw logged.contains("could not bind")
          ? new LoopbackPorts.TakenException(logged)
          : new IllegalStateException("PostgreSQL did not start:\n" + logged, e);
    }
  }

  private void run(String program, String... arguments) {
    ProcessBuilder builder = process(binaries.resolve(program).toString(), "--pgdata=data");
    builder.command().addAll(List.of(arguments));
    try {
      Process process = builder.start();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      if (process.onExit().join().exitValue() != 0) {
        throw new IllegalStateException(builder.command() + " failed:\n" + output);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** PostgreSQL refuses to run as root. */
  private ProcessBuilder process(String... command) {
    List<String> line = new ArrayList<>();
    if (root) {
      line.addAll(List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    }
    line.addAll(List.of(command));
    ProcessBuilder builder =
        new ProcessBuilder(line).directory(folder.toFile()).redirectErrorStream(true);
    builder.environment().put("LC_ALL", "C");
    return builder;
  }

  private static String read(Path log) {
    try {
      return Files.exists(log) ? Files.readString(log) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Debian keeps the server's programs off the PATH, in a folder for each version. */
  private static Path binaries() {
    File[] versions = new File("/usr/lib/postgresql").listFiles();
    return Stream.concat(
            Stream.of(System.getenv("PATH").split(File.pathSeparator)).map(Path::of),
            Stream.ofNullable(versions)
                .flatMap(Stream::of)
                .sorted(Comparator.reverseOrder())
                .map(version -> version.toPath().resolve("bin")))
        .filter(bin -> Files.isExecutable(bin.resolve("initdb")))
        .findFirst()
        .map(Path::toAbsolutePath)
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "PostgreSQL's initdb is neither on the PATH nor under /usr/lib/postgresql."
                        + " On Debian: apt-get install postgresql"));
  }
}
