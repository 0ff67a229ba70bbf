package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.plan.AdaptiveBatchSize;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.util.function.Consumer;

/** What a route keeps from one group to the next. */
record RouteReaders(
    WritePlanSettings rules,
    FormCache forms,
    CurrentRecordReader records,
    LookupCheck lookups,
    AdaptiveBatchSize stride,
    Clock clock) {
  static RouteReaders of(
      TargetApp destination,
      SinkConfig config,
      WritePlanSettings rules,
      Clock clock,
      Consumer<String> warnings) {
    return new RouteReaders(
        rules,
        new FormCache(destination, config, clock),
        new CurrentRecordReader(destination, rules, clock, warnings),
        new LookupCheck(destination),
        new AdaptiveBatchSize(config.batchSize()),
        clock);
  }
}
