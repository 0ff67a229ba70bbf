/** The webhook connector: an HTTP server that turns each of Kintone's calls into a message. */
@NullMarked
package io.github.kintoneconnect.webhook;

import org.jspecify.annotations.NullMarked;
