/** Business keys. Kintone cannot tell a deleted record's key, so the source remembers it. */
@NullMarked
package io.github.kintoneconnect.source.keys;

import org.jspecify.annotations.NullMarked;
