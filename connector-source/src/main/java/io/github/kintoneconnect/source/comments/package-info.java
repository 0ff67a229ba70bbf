/**
 * Decides whose comments are read next, how fast, and which comments to send. It makes no call and
 * reads no clock.
 */
@NullMarked
package io.github.kintoneconnect.source.comments;

import org.jspecify.annotations.NullMarked;
