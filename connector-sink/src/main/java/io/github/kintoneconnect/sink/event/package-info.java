/** Turns whatever a converter produced into one kind of tree, before any form is known. */
@NullMarked
package io.github.kintoneconnect.sink.event;

import org.jspecify.annotations.NullMarked;
