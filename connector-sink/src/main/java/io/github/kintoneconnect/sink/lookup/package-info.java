/** {@code write.mode=refresh_lookups}: keeps the values that a lookup has copied current. */
@NullMarked
package io.github.kintoneconnect.sink.lookup;

import org.jspecify.annotations.NullMarked;
