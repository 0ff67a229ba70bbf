package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.config.HeartbeatConfig;
import io.github.kintoneconnect.source.message.HeartbeatMessages;
import io.github.kintoneconnect.source.offset.OffsetFormat;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.connect.source.SourceRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides when an app that emits nothing sends a heartbeat. */
final class HeartbeatTimer {
  private static final Logger LOG = LoggerFactory.getLogger(HeartbeatTimer.class);

  private final long app;
  private final HeartbeatConfig config;
  private final HeartbeatMessages messages;
  private final Clock clock;
  private final boolean storesSignals;
  private Instant due;
  private boolean awaitsFirstOffset;

  /**
   * Takes whether the app starts from the present or from a time, which a restart would do anew.
   */
  HeartbeatTimer(
      AppConfig app, Clock clock, boolean startsWithoutPosition, boolean neededForSignals) {
    this.app = app.id();
    this.config = app.heartbeats();
    this.messages = new HeartbeatMessages(app.id(), config.topic());
    this.clock = clock;
    this.due = clock.instant().plus(config.interval());
    this.storesSignals = config.enabled() || neededForSignals;
    this.awaitsFirstOffset = storesSignals && startsWithoutPosition;
  }

  /** Empty if heartbeats are off. */
  Optional<Duration> waitBeforeNext() {
    if (!config.enabled()) {
      return Optional.empty();
    }
    Instant now = clock.instant();
    return Optional.of(now.isBefore(due) ? Duration.between(now, due) : Duration.ZERO);
  }

  boolean isDue() {
    return waitBeforeNext().filter(Duration::isZero).isPresent();
  }

  /** Whether the first heartbeat should go as soon as the app is idle, and not wait an interval. */
  boolean awaitsFirstOffset() {
    return awaitsFirstOffset;
  }

  /** Whether a command that ends without a message gets a heartbeat, so that it runs only once. */
  boolean storesSignals() {
    return storesSignals;
  }

  void messageSent() {
    due = clock.instant().plus(config.interval());
    awaitsFirstOffset = false;
  }

  /** The heartbeat for an offset. There is none before the app has a position to store. */
  List<SourceRecord> send(Optional<Map<String, Object>> offset) {
    if (offset.isEmpty()) {
      due = clock.instant().plus(config.interval());
      return List.of();
    }
    messageSent();
    LOG.debug("A heartbeat carries the offset of app {}.", app);
    return List.of(messages.carrying(OffsetFormat.partition(app), offset.get(), clock.instant()));
  }
}
