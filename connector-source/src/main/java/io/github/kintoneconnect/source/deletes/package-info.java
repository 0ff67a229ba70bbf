/** Which records the topic holds, and how to find those that the app no longer has. No I/O. */
@NullMarked
package io.github.kintoneconnect.source.deletes;

import org.jspecify.annotations.NullMarked;
