/** Records and their values, as they are read. */
@NullMarked
package io.github.kintoneconnect.client.record;

import org.jspecify.annotations.NullMarked;
