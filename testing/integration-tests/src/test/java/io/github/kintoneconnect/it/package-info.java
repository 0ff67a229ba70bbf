/** Tests of the built archive on a real broker and real workers. */
@NullMarked
package io.github.kintoneconnect.it;

import org.jspecify.annotations.NullMarked;
