/** A running task's side of Connect: buffers, back-pressure, dead letters and offsets. */
@NullMarked
package io.github.kintoneconnect.sink.task;

import org.jspecify.annotations.NullMarked;
