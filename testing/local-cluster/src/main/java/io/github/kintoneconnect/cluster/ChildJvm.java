package io.github.kintoneconnect.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** One run of a child JVM. It cannot outlive this JVM: see {@link ChildJvmMain}. */
final class ChildJvm {
  private static final int GRACE_SECONDS = 30;
  private static final int TAIL_LINES = 40;
  private static final Set<ChildJvm> RUNNING = ConcurrentHashMap.newKeySet();

  static {
    // A child ends by itself a moment after its parent. This ends it before the parent.
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> RUNNING.forEach(ChildJvm::kill), "end-children"));
  }

  private final String role;
  private final Path directory;
  private final Process process;
  private final ProcessLog log;

  ChildJvm(String role, Path directory, Process process, ProcessLog log) {
    this.role = role;
    this.directory = directory;
    this.process = process;
    this.log = log;
    RUNNING.add(this);
  }

  /**
   * Waits for a line in the child's own log, which another server on its port cannot write, and
   * then for the check. A child that does not get there is killed.
   */
  void awaitReady(String logLine, BooleanSupplier check) {
    try {
      ConditionPolling.until(
          () -> {
            boolean alive = process.isAlive();
            String text = log.text();
            if (text.contains("java.net.BindException")) {
              throw new LoopbackPorts.TakenException(
                  "The " + role + " found its port taken. " + log.tail(TAIL_LINES));
            }
            if (!alive) {
              throw new ClusterException(
                  "The "
                      + role
                      + " exited with status "
                      + process.exitValue()
                      + " while starting. "
                      + log.tail(TAIL_LINES));
            }
            return text.contains(logLine) && check.getAsBoolean();
          },
          () -> "the " + role + " to start. " + log.tail(TAIL_LINES));
    } catch (RuntimeException e) {
      kill();
      throw e;
    }
  }

  synchronized JmxClient jmx() {
    Path addressFile = directory.resolve(JmxServer.ADDRESS_FILE);
    try {
      if (!Files.exists(addressFile)) {
        process.getOutputStream().write(ChildJvmMain.OPEN_JMX);
        process.getOutputStream().flush();
        ConditionPolling.until(
            () -> Files.exists(addressFile),
            () -> "the " + role + " to serve JMX. " + log.tail(TAIL_LINES));
      }
      return new JmxClient(Files.readString(addressFile));
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot reach JMX of the " + role + ". Is it running?", e);
    }
  }

  ProcessHandle handle() {
    return process.toHandle();
  }

  /** SIGTERM, and SIGKILL if that is not enough. */
  void stop() {
    // Process.destroy() would also close the child's input, which makes it halt at once.
    process.toHandle().destroy();
    try {
      process.waitFor(GRACE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw ClusterException.interrupted(e);
    } finally {
      kill();
    }
  }

  /** SIGKILL. Returns once the process is gone. */
  void kill() {
    process.destroyForcibly().onExit().join();
    RUNNING.remove(this);
  }
}
