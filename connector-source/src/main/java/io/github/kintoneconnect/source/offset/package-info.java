/** A position as a Connect offset, and back. Stored offsets must load in every later version. */
@NullMarked
package io.github.kintoneconnect.source.offset;

import org.jspecify.annotations.NullMarked;
