package io.github.kintoneconnect.common.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** An HTTP proxy on loopback that tunnels to one local port, for callers with the right login. */
final class TunnelProxy implements AutoCloseable {
  final List<String> heads = new CopyOnWriteArrayList<>();
  private final ServerSocket server = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
  private final ExecutorService threads = Executors.newCachedThreadPool();

  TunnelProxy(int targetPort, String login) throws IOException {
    String expected =
        "Proxy-Authorization: Basic "
            + Base64.getEncoder().encodeToString(login.getBytes(UTF_8))
            + "\r\n";
    untilClosed(
        () -> {
          while (true) {
            Socket caller = server.accept();
            untilClosed(() -> serve(caller, targetPort, expected));
          }
        });
  }

  int port() {
    return server.getLocalPort();
  }

  private void serve(Socket caller, int targetPort, String expected) throws IOException {
    try (caller) {
      StringBuilder head = new StringBuilder();
      for (int next = 0; next >= 0 && head.indexOf("\r\n\r\n") < 0; ) {
        next = caller.getInputStream().read();
        head.append((char) next);
      }
      heads.add(head.toString());
      if (head.indexOf(expected) < 0) {
        caller
            .getOutputStream()
            .write(
                "HTTP/1.1 407 Login\r\nProxy-Authenticate: Basic realm=\"proxy\"\r\nContent-Length: 0\r\n\r\n"
                    .getBytes(ISO_8859_1));
        return;
      }
      try (Socket target = new Socket(InetAddress.getLoopbackAddress(), targetPort)) {
        caller.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(ISO_8859_1));
        untilClosed(() -> target.getInputStream().transferTo(caller.getOutputStream()));
        caller.getInputStream().transferTo(target.getOutputStream());
      }
    }
  }

  private interface SocketWork {
    void run() throws IOException;
  }

  private void untilClosed(SocketWork work) {
    threads.execute(
        () -> {
          try {
            work.run();
          } catch (IOException closed) {
            // A closed socket is how each of these loops ends.
          }
        });
  }

  @Override
  public void close() throws IOException {
    server.close();
    threads.shutdown();
  }
}
