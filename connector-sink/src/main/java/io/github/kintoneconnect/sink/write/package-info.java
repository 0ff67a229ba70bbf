/** Carries a route's plans out: reads the form and the records, uploads, writes and retries. */
@NullMarked
package io.github.kintoneconnect.sink.write;

import org.jspecify.annotations.NullMarked;
