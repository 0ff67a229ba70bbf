package io.github.kintoneconnect.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Posts notifications to this machine, a few at a time, so that they may overtake each other. */
final class WebhookHttpSender {
  private static final int THREADS = 4;
  private static final int TIMEOUT_MS = 30_000;

  /** Literal, so that no name is looked up. */
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|\\[::1]|127(\\.(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)){3}");

  volatile @Nullable SSLContext tls;
  private final Set<CompletableFuture<?>> unanswered = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads =
      Executors.newFixedThreadPool(
          THREADS,
          work -> {
            var thread = new Thread(work, "kintone-simulator-webhook");
            thread.setDaemon(true);
            return thread;
          });

  static void requireLoopback(URI url) {
    if (!("http".equals(url.getScheme()) || "https".equals(url.getScheme()))
        || url.getHost() == null
        || !LOOPBACK.matcher(url.getHost()).matches()) {
      throw new IllegalArgumentException(
          "The simulator sends webhooks only by http or https to localhost, 127.0.0.1 or [::1], not to "
              + url.getScheme()
              + "://"
              + url.getHost());
    }
  }

  void post(URI url, String body, Consumer<Boolean> onSuccessOrFailure) {
    try {
      CompletableFuture<?> call =
          CompletableFuture.runAsync(
              () -> onSuccessOrFailure.accept(send(url, body.getBytes(UTF_8))), threads);
      unanswered.removeIf(CompletableFuture::isDone);
      unanswered.add(call);
    } catch (RejectedExecutionException closed) {
      onSuccessOrFailure.accept(false);
    }
  }

  void awaitAnswers() {
    unanswered.forEach(CompletableFuture::join);
  }

  void close() {
    threads.shutdown();
  }

  private boolean send(URI url, byte[] body) {
    if (threads.isShutdown()) {
      return false;
    }
    try {
      var connection = (HttpURLConnection) url.toURL().openConnection(Proxy.NO_PROXY);
      SSLContext context = tls;
      if (context != null && connection instanceof HttpsURLConnection secure) {
        secure.setSSLSocketFactory(context.getSocketFactory());
      }
      connection.setInstanceFollowRedirects(false);
      connection.setConnectTimeout(TIMEOUT_MS);
      connection.setReadTimeout(TIMEOUT_MS);
      connection.setRequestProperty("Content-Type", "application/json");
      connection.setRequestProperty("Connection", "close");
      connection.setDoOutput(true);
      // Streaming also keeps the JDK from sending a failed POST again.
      connection.setFixedLengthStreamingMode(body.length);
      try (OutputStream out = connection.getOutputStream()) {
        out.write(body);
        out.flush();
        return connection.getResponseCode() / 100 == 2;
      } finally {
        connection.disconnect();
      }
    } catch (IOException e) {
      return false;
    }
  }
}
