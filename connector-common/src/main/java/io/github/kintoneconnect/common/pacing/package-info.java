/** When the next request may go: the daily budget, outages and a busy domain. */
@NullMarked
package io.github.kintoneconnect.common.pacing;

import org.jspecify.annotations.NullMarked;
