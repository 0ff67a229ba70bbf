/** Turns an event into Kintone's values, and checks all that the form alone can tell. */
@NullMarked
package io.github.kintoneconnect.sink.coerce;

import org.jspecify.annotations.NullMarked;
