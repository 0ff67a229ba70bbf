/**
 * The sink's half of a two-way sync. It plugs into the one-way path as a {@link
 * io.github.kintoneconnect.sink.plan.WriteCondition}.
 */
@NullMarked
package io.github.kintoneconnect.sink.sync;

import org.jspecify.annotations.NullMarked;
