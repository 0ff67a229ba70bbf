/** Failed calls, and the one place that decides what each failure means. */
@NullMarked
package io.github.kintoneconnect.client.error;

import org.jspecify.annotations.NullMarked;
