/** Metrics over JMX. */
@NullMarked
package io.github.kintoneconnect.common.metrics;

import org.jspecify.annotations.NullMarked;
