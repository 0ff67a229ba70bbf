package io.github.kintoneconnect.webhook;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.github.kintoneconnect.simulator.SimulatorClock;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.AfterEach;

/** A task on a free loopback port and a manual clock. The test plays the worker. */
abstract class WebhookFixture {
  static final String SECRET = "0123456789abcdef+=";
  static final String PATH = "/kintone/" + SECRET;
  static final String DELETION =
      "{\"type\":\"DELETE_RECORD\",\"app\":{\"id\":\"12\"},\"recordId\":\"7\"}";
  static final RecordMetadata WRITTEN =
      new RecordMetadata(new TopicPartition("t", 0), 0, 0, 0, 0, 0);

  final SimulatorClock clock = SimulatorClock.manual(Instant.parse("2025-04-02T09:00:30Z"));
  final KintoneWebhookTask task = new KintoneWebhookTask(clock);
  final int port = freePort();
  final Map<String, String> settings =
      new HashMap<>(
          Map.of(
              "name", "hooks", "webhook.secret", SECRET, "webhook.port", Integer.toString(port)));
  private final List<RawCaller> callers = new ArrayList<>();

  @AfterEach
  void stop() throws IOException {
    for (RawCaller caller : callers) {
      caller.close();
    }
    task.stop();
  }

  void start(String... namesAndValues) {
    for (int i = 0; i < namesAndValues.length; i += 2) {
      settings.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    task.start(settings);
  }

  RawCaller connect() throws IOException {
    RawCaller caller = new RawCaller(port);
    callers.add(caller);
    return caller;
  }

  RawCaller post(String body) throws IOException {
    return connect().send(request("POST", PATH, body));
  }

  static String request(String method, String path, String body) {
    return head(method, path, "Content-Length: " + body.getBytes(UTF_8).length) + body;
  }

  static String head(String method, String path, String headers) {
    return method + " " + path + " HTTP/1.1\r\nHost: localhost\r\n" + headers + "\r\n\r\n";
  }

  /** A webhook that is padded with this text. */
  static String padded(String text) {
    return "{\"type\":\"ADD_RECORD\",\"memo\":\"" + text + "\"}";
  }

  List<SourceRecord> poll(int count) {
    List<SourceRecord> messages = new ArrayList<>();
    until(
        () -> {
          messages.addAll(task.poll());
          return messages.size() >= count;
        });
    return messages;
  }

  /** Shows that the task still takes a call, and had queued nothing before it. */
  void assertStillServes() throws IOException {
    RawCaller caller = post(DELETION);
    List<SourceRecord> messages = poll(1);
    assertThat(messages)
        .map(message -> ((Struct) message.value()).get("body"))
        .containsExactly(DELETION);
    task.commitRecord(messages.get(0), WRITTEN);
    assertThat(caller.status()).isEqualTo(200);
  }

  static long metric(String name) throws JMException {
    return (Long)
        ManagementFactory.getPlatformMBeanServer()
            .getAttribute(
                new ObjectName("kafka.connect.kintone:type=webhook-metrics,connector=hooks,task=0"),
                name);
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(5)).until(condition);
  }

  private static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
