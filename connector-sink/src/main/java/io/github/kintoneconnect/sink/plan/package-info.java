/**
 * Decides, with no I/O or clock, how events become requests and whom a refusal blames. The app must
 * end as if each event had been sent alone, in order.
 */
@NullMarked
package io.github.kintoneconnect.sink.plan;

import org.jspecify.annotations.NullMarked;
