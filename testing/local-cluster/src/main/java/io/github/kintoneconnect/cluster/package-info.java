/**
 * A real Kafka broker and distributed-mode Connect workers, run as child JVMs on loopback, with the
 * clients that the demo, tests and benchmarks drive them through. Start at {@link Broker} and
 * {@link WorkerOptions}.
 */
@NullMarked
package io.github.kintoneconnect.cluster;

import org.jspecify.annotations.NullMarked;
