/** Field codes as other systems need them, and as people mistype them. */
@NullMarked
package io.github.kintoneconnect.common.names;

import org.jspecify.annotations.NullMarked;
