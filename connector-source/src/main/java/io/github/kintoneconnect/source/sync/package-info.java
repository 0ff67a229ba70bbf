/** The source's part of a two-way sync. The rest of the source knows only {@link SourceSync}. */
@NullMarked
package io.github.kintoneconnect.source.sync;

import org.jspecify.annotations.NullMarked;
