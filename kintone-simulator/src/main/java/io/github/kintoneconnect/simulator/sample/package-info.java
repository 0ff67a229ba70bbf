/** Ready-made apps with seeded record generators, for the demo, tests and benchmarks. */
@NullMarked
package io.github.kintoneconnect.simulator.sample;

import org.jspecify.annotations.NullMarked;
