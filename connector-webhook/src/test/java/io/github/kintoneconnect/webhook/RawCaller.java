package io.github.kintoneconnect.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;

/** A connection to the task under test, on which a test decides every byte. */
final class RawCaller implements AutoCloseable {
  private final Socket socket;

  RawCaller(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(60_000);
  }

  RawCaller send(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
    return this;
  }

  String read(int bytes) throws IOException {
    return new String(socket.getInputStream().readNBytes(bytes), UTF_8);
  }

  boolean hasAnswer() throws IOException {
    return socket.getInputStream().available() > 0;
  }

  /** The status, or 0 if the connection is closed without one. */
  int status() throws IOException {
    try {
      String start = read("HTTP/1.1 200".length());
      return start.isEmpty() ? 0 : Integer.parseInt(start.substring("HTTP/1.1 ".length()));
    } catch (SocketException reset) {
      return 0;
    }
  }

  /** All that is left, up to the server's closing of the connection. */
  String rest() throws IOException {
    return read(Integer.MAX_VALUE);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
