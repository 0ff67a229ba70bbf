package io.github.kintoneconnect.source.config;

import java.time.Duration;

/**
 * When and where an app's heartbeats are sent.
 *
 * @param interval zero for no heartbeats
 */
public record HeartbeatConfig(Duration interval, String topic) {
  public boolean enabled() {
    return !interval.isZero();
  }
}
