/** What becomes of a message after {@code poll()}: one that Kafka refuses must never be skipped. */
@NullMarked
package io.github.kintoneconnect.source.delivery;

import org.jspecify.annotations.NullMarked;
