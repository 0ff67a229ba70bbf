package io.github.kintoneconnect.source.signal;

import io.github.kintoneconnect.client.text.UserText;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives each message of a signal topic to its app, or says why it is skipped. */
final class SignalRouter {
  private static final Logger LOG = LoggerFactory.getLogger(SignalRouter.class);
  private static final int LINES_PER_MINUTE = 60;
  private static final String SKIPPED = "Skipped the message at offset {} of signal topic {}. {}";

  private long minuteBegan = System.nanoTime();
  private int lines;

  static String name(String topic, int partition) {
    return topic + ":" + partition;
  }

  void route(ConsumerRecord<byte[], byte[]> message, Map<Long, ListeningApp> apps) {
    String partition = name(message.topic(), message.partition());
    List<ListeningApp> waiting =
        apps.values().stream()
            .filter(app -> app.inbox().topics().contains(message.topic()))
            .filter(app -> app.inbox().awaits(partition, message.offset()))
            .toList();
    try {
      Signal signal = SignalParser.parse(message.headers(), message.value());
      ListeningApp app = apps.get(signal.app());
      if (app != null && waiting.contains(app)) {
        deliver(signal, app, partition, message.offset());
      } else if (signal instanceof SignalCommand command
          && (app == null || !app.inbox().topics().contains(message.topic()))
          && mayLog()) {
        LOG.info(
            "The command {} at offset {} of signal topic {} is left to another task or connector: this task takes no signals for app {} from that topic.",
            command.type(),
            message.offset(),
            partition,
            command.app());
      }
    } catch (IllegalArgumentException e) {
      skip(waiting, partition, message.offset(), String.valueOf(e.getMessage()));
    }
    waiting.forEach(app -> app.inbox().passed(partition, message.offset()));
  }

  private void deliver(Signal signal, ListeningApp app, String partition, long offset) {
    if (!app.inbox().offer(partition, offset, signal)) {
      skip(
          List.of(app),
          partition,
          offset,
          "Too many commands are waiting for app " + signal.app() + ". Send it again later.");
      return;
    }
    if (signal instanceof SignalCommand command && mayLog()) {
      LOG.info(
          "Received the command {} for app {}, at offset {} of signal topic {}.",
          command.type(),
          command.app(),
          offset,
          partition);
    } else if (signal instanceof WebhookHint hint) {
      LOG.debug("Received {}, at offset {} of signal topic {}.", hint, offset, partition);
    }
    app.received().incrementAndGet();
  }

  private void skip(List<ListeningApp> apps, String partition, long offset, String reason) {
    if (mayLog()) {
      LOG.warn(SKIPPED, offset, partition, UserText.oneLine(reason));
    } else {
      LOG.debug(SKIPPED, offset, partition, UserText.oneLine(reason));
    }
    apps.forEach(app -> app.skipped().incrementAndGet());
  }

  /** A topic full of something else must not fill the log. */
  private boolean mayLog() {
    if (System.nanoTime() - minuteBegan > Duration.ofMinutes(1).toNanos()) {
      minuteBegan = System.nanoTime();
      lines = 0;
    }
    if (++lines == LINES_PER_MINUTE + 1) {
      LOG.warn(
          "The signal topics have more than {} commands or unusable messages in a minute. The rest of this minute's are only counted.",
          LINES_PER_MINUTE);
    }
    return lines <= LINES_PER_MINUTE;
  }
}
