/** Adds events to records as comments, each one once. */
@NullMarked
package io.github.kintoneconnect.sink.comment;

import org.jspecify.annotations.NullMarked;
