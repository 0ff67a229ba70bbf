package io.github.kintoneconnect.source.signal;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import java.util.concurrent.atomic.AtomicLong;

/** An app's inbox, and the metrics of what reaches it. */
record ListeningApp(
    SignalInbox inbox, AtomicLong received, AtomicLong skipped, AtomicLong unreadable) {

  static ListeningApp of(SignalInbox inbox, AppMetrics metrics) {
    return new ListeningApp(
        inbox,
        metrics.number("signals-total", "Webhooks and commands received for this app."),
        metrics.number(
            "signals-skipped-total", "Messages of its signal topics that were unusable."),
        metrics.number("signal-topic-unreadable", "1 while a signal topic cannot be read."));
  }
}
