/** Today's archive in the place of an earlier one. {@code release/check-upgrade} runs it. */
@NullMarked
package io.github.kintoneconnect.it.upgrade;

import org.jspecify.annotations.NullMarked;
