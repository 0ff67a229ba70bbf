/** What the source and the sink share. */
@NullMarked
package io.github.kintoneconnect.common;

import org.jspecify.annotations.NullMarked;
