package io.github.kintoneconnect.it.faults;

/** How the workers run source tasks. A sink is at least once either way. */
enum DeliveryGuarantee {
  EXACTLY_ONCE,
  AT_LEAST_ONCE
}
