package io.github.kintoneconnect.cluster;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.function.IntFunction;

/** Finds loopback ports. A free port can be taken before a child binds it, hence the retries. */
public final class LoopbackPorts {
  public static final String HOST = "127.0.0.1";
  public static final int ANY = 0;

  private static final int ATTEMPTS = 5;

  private LoopbackPorts() {}

  /** Starts a server on the preferred port if it can, and otherwise on a free one. */
  public static <T> T startOnFree(int preferred, IntFunction<T> start) {
    for (int attempt = 1; ; attempt++) {
      try {
        return start.apply(attempt == 1 ? freeOrOther(preferred) : free());
      } catch (TakenException e) {
        if (attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  static int free() {
    try {
      return probe(ANY);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot listen on " + HOST, e);
    }
  }

  static ServerSocket listen(int port) throws IOException {
    return new ServerSocket(port, 0, InetAddress.getAllByName(HOST)[0]);
  }

  static boolean isFree(int port) {
    try {
      probe(port);
      return true;
    } catch (IOException taken) {
      return false;
    }
  }

  private static int freeOrOther(int preferred) {
    return preferred != ANY && isFree(preferred) ? preferred : free();
  }

  private static int probe(int port) throws IOException {
    try (ServerSocket socket = listen(port)) {
      return socket.getLocalPort();
    }
  }

  /** A child could not bind its port. */
  public static final class TakenException extends ClusterException {
    public TakenException(String message) {
      super(message);
    }
  }
}
