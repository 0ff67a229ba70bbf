/** Reads one value of an event as the number, date, time, choice or text that its field takes. */
@NullMarked
package io.github.kintoneconnect.sink.convert.value;

import org.jspecify.annotations.NullMarked;
