/** Turns an event into Kintone's values, and checks all that the form alone can tell. */
@NullMarked
package io.github.kintoneconnect.sink.convert;

import org.jspecify.annotations.NullMarked;
