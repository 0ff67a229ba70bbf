/** Parses a user's condition and checks it against a form, so that it can be combined safely. */
@NullMarked
package io.github.kintoneconnect.source.filter;

import org.jspecify.annotations.NullMarked;
