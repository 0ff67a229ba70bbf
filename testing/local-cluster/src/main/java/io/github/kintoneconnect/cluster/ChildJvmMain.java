package io.github.kintoneconnect.cluster;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * The entry point of every child JVM: runs another main class for as long as the parent lives.
 *
 * <p>The parent holds the only writing end of the child's standard input. The operating system
 * closes it however the parent ends, {@code kill -9} included, which no shutdown hook would see.
 */
final class ChildJvmMain {
  /** Sent by the parent to have the child serve JMX. */
  static final int OPEN_JMX = 'j';

  private ChildJvmMain() {}

  /** Takes the main class and then its arguments. */
  public static void main(String[] args) throws ReflectiveOperationException {
    Thread watcher = new Thread(ChildJvmMain::followParent, "parent-watcher");
    watcher.setDaemon(true);
    watcher.start();
    Class.forName(args[0])
        .getMethod("main", String[].class)
        .invoke(null, (Object) Arrays.copyOfRange(args, 1, args.length));
  }

  private static void followParent() {
    try {
      for (int command = System.in.read(); command >= 0; command = System.in.read()) {
        if (command == OPEN_JMX) {
          JmxServer.start(Path.of(JmxServer.ADDRESS_FILE));
        }
      }
    } catch (IOException | RuntimeException e) {
      System.err.println("Ending, because the link to the parent process failed: " + e);
    } finally {
      Runtime.getRuntime().halt(1);
    }
  }
}
