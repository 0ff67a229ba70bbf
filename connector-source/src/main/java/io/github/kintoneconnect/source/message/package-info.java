/** Turns records into Connect messages, with converters that are built once for each form. */
@NullMarked
package io.github.kintoneconnect.source.message;

import org.jspecify.annotations.NullMarked;
