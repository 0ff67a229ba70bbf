/** The recipes, with other projects' real software at the far end. Needs {@code -Psystems}. */
@NullMarked
package io.github.kintoneconnect.it.systems;

import org.jspecify.annotations.NullMarked;
