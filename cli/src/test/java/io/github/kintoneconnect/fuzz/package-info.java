/** Seeded mutation of sound inputs, for the parsers of every module. */
@NullMarked
package io.github.kintoneconnect.fuzz;

import org.jspecify.annotations.NullMarked;
