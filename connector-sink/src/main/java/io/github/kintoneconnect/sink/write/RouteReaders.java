package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.plan.Rules;
import io.github.kintoneconnect.sink.plan.Stride;
import java.time.Clock;
import java.util.function.Consumer;

/** What a route keeps from one group to the next. */
record RouteReaders(
    Rules rules,
    Forms forms,
    CurrentRecords records,
    LookupCheck lookups,
    Stride stride,
    Clock clock) {
  static RouteReaders of(
      Destination destination,
      SinkConfig config,
      Rules rules,
      Clock clock,
      Consumer<String> warnings) {
    return new RouteReaders(
        rules,
        new Forms(destination, config, clock),
        new CurrentRecords(destination, rules, clock, warnings),
        new LookupCheck(destination),
        new Stride(config.batchSize()),
        clock);
  }
}
