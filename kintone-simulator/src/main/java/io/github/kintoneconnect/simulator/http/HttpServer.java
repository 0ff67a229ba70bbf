package io.github.kintoneconnect.simulator.http;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;

/** Serves a listening socket, with one thread for each connection. */
public final class HttpServer implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(HttpServer.class.getName());

  private final ServerSocket listener;
  private final Function<RawRequest, RawResponse> handler;
  private final Set<Socket> connections = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            var thread = new Thread(task, "kintone-simulator");
            thread.setDaemon(true);
            return thread;
          });

  public HttpServer(ServerSocket listener, Function<RawRequest, RawResponse> handler) {
    this.listener = listener;
    this.handler = handler;
    threads.execute(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        Socket socket = listener.accept();
        connections.add(socket);
        threads.execute(() -> serve(socket));
      } catch (IOException | RejectedExecutionException e) {
        LOG.log(System.Logger.Level.TRACE, "Could not accept a connection", e);
      }
    }
    // One may have been accepted while the server was closing.
    dropConnections();
  }

  private void serve(Socket socket) {
    try (socket) {
      socket.setTcpNoDelay(true);
      converse(
          new BufferedInputStream(socket.getInputStream()),
          new BufferedOutputStream(socket.getOutputStream(), 64 * 1024));
    } catch (IOException e) {
      LOG.log(System.Logger.Level.TRACE, "The client went away", e);
    } finally {
      connections.remove(socket);
    }
  }

  private void converse(InputStream in, OutputStream out) throws IOException {
    try {
      boolean open = true;
      while (open) {
        RawRequest request = RawRequest.read(in, out);
        open = answer(request).send(out) && !request.header("Connection").equalsIgnoreCase("close");
      }
    } catch (ProtocolException e) {
      RawResponse.text(400, "text/plain", String.valueOf(e.getMessage()))
          .header("Connection", "close")
          .send(out);
    }
  }

  private RawResponse answer(RawRequest request) {
    try {
      return handler.apply(request);
    } catch (RuntimeException | AssertionError e) {
      LOG.log(System.Logger.Level.ERROR, "The simulator or a test's callback failed", e);
      return RawResponse.text(500, "text/plain; charset=utf-8", "The simulator failed: " + e);
    }
  }

  /** Closes every open connection and goes on listening. */
  public void dropConnections() {
    connections.forEach(HttpServer::closeQuietly);
  }

  @Override
  public void close() {
    closeQuietly(listener);
    dropConnections();
    threads.shutdownNow();
  }

  private static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      LOG.log(System.Logger.Level.TRACE, "Could not close a socket", e);
    }
  }
}
