/** What to ask Kintone next, when, and what to emit for the answer. No I/O, clock or Kafka. */
@NullMarked
package io.github.kintoneconnect.source.plan;

import org.jspecify.annotations.NullMarked;
