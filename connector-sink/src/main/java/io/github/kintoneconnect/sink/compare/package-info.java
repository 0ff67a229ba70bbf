/** Compares an event's values with stored ones, and keeps the rows and files that stay. */
@NullMarked
package io.github.kintoneconnect.sink.compare;

import org.jspecify.annotations.NullMarked;
