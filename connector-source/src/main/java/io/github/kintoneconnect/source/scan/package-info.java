/** How far an app has been read, and what each page of a scan adds to that. No I/O. */
@NullMarked
package io.github.kintoneconnect.source.scan;

import org.jspecify.annotations.NullMarked;
