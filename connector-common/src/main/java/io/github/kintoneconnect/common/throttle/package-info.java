/** When the next request may go: the daily budget, outages and a busy domain. */
@NullMarked
package io.github.kintoneconnect.common.throttle;

import org.jspecify.annotations.NullMarked;
