package io.github.kintoneconnect.benchmarks;

import java.util.OptionalDouble;

/**
 * One side's run, in seconds.
 *
 * @param startUp the part before the first call that reads or writes records
 * @param cpu of the worker or of Node.js
 * @param simulatorCpu of this process, which only serves and waits while a side is timed
 */
record RunTiming(
    double seconds,
    double startUp,
    OptionalDouble cpu,
    OptionalDouble brokerCpu,
    double simulatorCpu) {}
