package io.github.kintoneconnect.benchmarks;

import io.github.kintoneconnect.simulator.ApiCall;
import io.github.kintoneconnect.simulator.Fault;
import io.github.kintoneconnect.simulator.KintoneSimulator;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Times one side, from now, and watches the simulator for its first and last calls. */
final class RunTimer {
  private final AtomicReference<@Nullable Instant> firstCall = new AtomicReference<>();
  private final AtomicReference<@Nullable Instant> lastWrite = new AtomicReference<>();
  private final KintoneSimulator kintone;
  private final List<ProcessHandle> processes;
  private final List<Double> cpuAtStart;
  private final double simulatorCpuAtStart;
  private final Instant start;

  private List<Double> cpuUsed = List.of();
  private double simulatorCpuUsed;

  /** Takes the worker and the broker, or no processes. */
  RunTimer(KintoneSimulator kintone, ProcessHandle... processes) {
    this.kintone = kintone;
    this.processes = List.of(processes);
    kintone
        .faults()
        .on(RunTimer::movesRecords)
        .once()
        .inject(Fault.before(call -> firstCall.set(Instant.now())));
    kintone.faults().on(ApiCall::isWrite).inject(Fault.after(call -> lastWrite.set(Instant.now())));
    // The garbage of seeding and checking is not the next side's to pay for.
    System.gc();
    cpuAtStart = this.processes.stream().map(RunTimer::cpuSeconds).toList();
    simulatorCpuAtStart = cpuSeconds(ProcessHandle.current());
    start = Instant.now();
  }

  /** A connector's validation asks for one record, which is still start-up. */
  private static boolean movesRecords(ApiCall call) {
    return call.isWrite()
        || (call.api().startsWith("records") && !call.query().endsWith("limit 1"));
  }

  static double cpuSeconds(ProcessHandle process) {
    return seconds(process.info().totalCpuDuration().orElse(Duration.ZERO));
  }

  static double seconds(Duration duration) {
    return duration.toNanos() / 1e9;
  }

  /** Stops counting CPU time, which must happen before the result is checked. */
  void stop() {
    cpuUsed =
        IntStream.range(0, processes.size())
            .mapToObj(i -> cpuSeconds(processes.get(i)) - cpuAtStart.get(i))
            .toList();
    simulatorCpuUsed = cpuSeconds(ProcessHandle.current()) - simulatorCpuAtStart;
    kintone.faults().clear();
  }

  /** When the last write had taken its server time. */
  Instant lastWrite() {
    return Objects.requireNonNull(lastWrite.get(), "Nothing was written");
  }

  RunTiming until(Instant end) {
    return until(end, used(0));
  }

  RunTiming until(Instant end, OptionalDouble cpu) {
    Instant first = Objects.requireNonNull(firstCall.get(), "No records were asked for");
    return new RunTiming(
        seconds(Duration.between(start, end)),
        seconds(Duration.between(start, first)),
        cpu,
        used(1),
        simulatorCpuUsed);
  }

  private OptionalDouble used(int process) {
    return process < cpuUsed.size()
        ? OptionalDouble.of(cpuUsed.get(process))
        : OptionalDouble.empty();
  }
}
