package io.github.kintoneconnect.source.read;

import io.github.kintoneconnect.client.KintoneApp;
import io.github.kintoneconnect.client.KintoneClient;
import io.github.kintoneconnect.common.config.CommonConfig;
import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.source.config.AppConfig;
import io.github.kintoneconnect.source.delivery.OffsetBarrier;
import io.github.kintoneconnect.source.offset.SegmentedOffsets;
import io.github.kintoneconnect.source.report.DeletionCheckReporter;
import io.github.kintoneconnect.source.report.MessageReporter;
import io.github.kintoneconnect.source.report.RowReporter;
import io.github.kintoneconnect.source.report.ScanReporter;
import io.github.kintoneconnect.source.report.SignalReporter;
import io.github.kintoneconnect.source.signal.SignalInbox;
import io.github.kintoneconnect.source.state.SourceState;
import java.time.Clock;
import java.util.Random;

/**
 * The parts of reading one app that last as long as the task, also when the app fails and is tried
 * again.
 */
record AppReadContext(
    AppConfig config,
    Clock clock,
    KintoneApp app,
    RequestThrottle throttle,
    FormChangeDetector forms,
    SegmentedOffsets offsets,
    OffsetBarrier barrier,
    ScanReporter scans,
    DeletionCheckReporter deletionChecks,
    MessageReporter messages,
    RowReporter rows,
    SignalInbox signals,
    SignalReporter signalReports) {

  static AppReadContext create(
      AppConfig config,
      CommonConfig common,
      KintoneClient client,
      SegmentedOffsets offsets,
      SignalInbox signals,
      Clock clock,
      AppMetrics metrics) {
    RequestThrottle throttle =
        new RequestThrottle(
            config.id(), common.dailyBudget(), common.retryTimeout(), clock, new Random(), metrics);
    KintoneApp app = client.app(config.app().access(), throttle);
    return new AppReadContext(
        config,
        clock,
        app,
        throttle,
        new FormChangeDetector(config, app, offsets.state(), clock, metrics),
        offsets,
        new OffsetBarrier(),
        new ScanReporter(config, clock, metrics),
        new DeletionCheckReporter(config, clock, metrics),
        new MessageReporter(config, clock, metrics),
        new RowReporter(config.id(), metrics),
        signals,
        new SignalReporter(config.id(), clock, metrics));
  }

  SourceState state() {
    return offsets.state();
  }
}
