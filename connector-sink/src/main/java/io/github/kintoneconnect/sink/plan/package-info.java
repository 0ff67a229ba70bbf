/**
 * Decides, with no I/O or clock, how events become requests and which event caused a refusal. The
 * app must end as if each event had been sent alone, in order.
 */
@NullMarked
package io.github.kintoneconnect.sink.plan;

import org.jspecify.annotations.NullMarked;
