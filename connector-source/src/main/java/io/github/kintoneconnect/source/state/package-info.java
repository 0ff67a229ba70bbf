/** What the source remembers of each record beside its id: keys, row counts and the like. */
@NullMarked
package io.github.kintoneconnect.source.state;

import org.jspecify.annotations.NullMarked;
