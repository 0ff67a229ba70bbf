package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.plan.AdaptiveBatchSize;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.util.function.Consumer;

/** What a route keeps from one batch to the next. */
record RouteReaders(
    WritePlanSettings settings,
    FormCache forms,
    CurrentRecordReader records,
    LookupCheck lookups,
    AdaptiveBatchSize adaptiveSize,
    Clock clock) {
  static RouteReaders of(
      TargetApp target,
      SinkConfig config,
      WritePlanSettings settings,
      Clock clock,
      Consumer<String> warnings) {
    return new RouteReaders(
        settings,
        new FormCache(target, config, settings.condition(), clock),
        new CurrentRecordReader(target, settings, clock, warnings),
        new LookupCheck(target),
        new AdaptiveBatchSize(config.batchSize()),
        clock);
  }
}
