/** Tables with topics of their own: which rows those hold, and which get tombstones. */
@NullMarked
package io.github.kintoneconnect.source.tables;

import org.jspecify.annotations.NullMarked;
