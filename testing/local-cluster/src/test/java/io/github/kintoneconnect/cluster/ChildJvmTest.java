package io.github.kintoneconnect.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ChildJvmTest {
  @TempDir Path directory;

  @Test
  void aChildEndsWhenItsParentIsKilledWithoutWarning() {
    int port = LoopbackPorts.free();
    ChildJvm parent = start(directory, Parent.class, port);
    assertThat(LoopbackPorts.isFree(port)).isFalse();

    parent.kill();

    ConditionPolling.until(() -> LoopbackPorts.isFree(port), () -> "the orphan to end");
  }

  @Test
  void aChildIsGoneBeforeAParentThatIsAskedToStop() {
    ChildJvm parent = start(directory, Parent.class, LoopbackPorts.free());
    List<ProcessHandle> children = parent.handle().children().toList();

    parent.stop();

    assertThat(children).hasSize(1).noneMatch(ProcessHandle::isAlive);
  }

  @Test
  void aPortThatIsTakenAtTheLastMomentIsReplaced() throws IOException {
    List<Integer> tried = new ArrayList<>();
    try (ServerSocket otherServer = LoopbackPorts.listen(LoopbackPorts.ANY)) {
      ChildJvm child =
          LoopbackPorts.startOnFree(
              LoopbackPorts.ANY,
              port -> {
                tried.add(port);
                return start(
                    directory, Server.class, tried.size() == 1 ? otherServer.getLocalPort() : port);
              });

      assertThat(tried).hasSizeGreaterThan(1);
      assertThat(child.handle().isAlive()).isTrue();
      child.kill();
    }
  }

  @Test
  void aPreferredPortIsPassedOverWhileItIsTaken() throws IOException {
    try (ServerSocket otherServer = LoopbackPorts.listen(LoopbackPorts.ANY)) {
      int chosen = LoopbackPorts.startOnFree(otherServer.getLocalPort(), port -> port);

      assertThat(chosen).isNotEqualTo(otherServer.getLocalPort());
    }
  }

  @Test
  void aChildThatCannotStartIsReportedWithItsLog() {
    assertThatThrownBy(() -> start(directory, Server.class, -1))
        .isInstanceOf(ClusterException.class)
        .hasMessageContainingAll("exited with status 1", "server.log", "Port value out of range");
  }

  @Test
  void aChildsMBeansCanBeRead() {
    ChildJvm child = start(directory, Server.class, LoopbackPorts.ANY);
    try {
      assertThat(child.jmx().names("java.lang:type=Run*"))
          .containsExactly("java.lang:type=Runtime");
      assertThat(child.jmx().attributes("java.lang:type=Runtime"))
          .containsEntry("Pid", child.handle().pid());
    } finally {
      child.kill();
    }
  }

  private static ChildJvm start(Path directory, Class<?> main, int port) {
    JvmCommand command =
        new JvmCommand(
            "server",
            directory,
            System.getProperty("java.class.path"),
            JvmTuning.QUICK_START.flags(),
            Map.of(),
            main.getName());
    ChildJvm child = command.start(Map.of("port", Integer.toString(port)));
    child.awaitReady("ready", () -> true);
    return child;
  }

  private static int portIn(String settingsFile) {
    Properties settings = new Properties();
    try (InputStream in = Files.newInputStream(Path.of(settingsFile))) {
      settings.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Integer.parseInt(settings.getProperty("port"));
  }

  /** Holds a port for as long as it lives. */
  static final class Server {
    private Server() {}

    public static void main(String[] args) throws Exception {
      try (ServerSocket socket = LoopbackPorts.listen(portIn(args[0]))) {
        System.out.println("ready on " + socket.getLocalPort());
        new CountDownLatch(1).await();
      }
    }
  }

  /** Starts a server as a child of its own. */
  static final class Parent {
    private Parent() {}

    public static void main(String[] args) throws InterruptedException {
      start(Path.of("child"), Server.class, portIn(args[0]));
      System.out.println("ready");
      new CountDownLatch(1).await();
    }
  }
}
