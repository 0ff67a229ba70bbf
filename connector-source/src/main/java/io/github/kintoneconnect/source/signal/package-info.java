/** Reads webhooks and commands from the signal topics, and hands each to its app. */
@NullMarked
package io.github.kintoneconnect.source.signal;

import org.jspecify.annotations.NullMarked;
