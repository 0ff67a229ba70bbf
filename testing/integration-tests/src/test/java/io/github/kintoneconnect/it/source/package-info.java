/** The source connector on a real worker. */
@NullMarked
package io.github.kintoneconnect.it.source;

import org.jspecify.annotations.NullMarked;
