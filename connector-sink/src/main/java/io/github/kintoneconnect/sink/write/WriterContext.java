package io.github.kintoneconnect.sink.write;

import io.github.kintoneconnect.common.metrics.AppMetrics;
import io.github.kintoneconnect.common.throttle.RequestThrottle;
import io.github.kintoneconnect.sink.config.SinkConfig;
import io.github.kintoneconnect.sink.plan.WritePlanSettings;
import java.time.Clock;
import java.util.function.Consumer;

/**
 * What a {@link BatchWriter} works with. The routes of one app share the throttle and the metrics.
 *
 * @param warnings logs each distinct warning once
 */
public record WriterContext(
    TargetApp target,
    SinkConfig config,
    WritePlanSettings settings,
    RequestThrottle throttle,
    AppMetrics appMetrics,
    WriteMetrics writeMetrics,
    Clock clock,
    Consumer<String> warnings) {}
