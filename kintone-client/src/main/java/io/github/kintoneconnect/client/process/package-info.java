/** Process management: an app's statuses, and the actions between them. */
@NullMarked
package io.github.kintoneconnect.client.process;

import org.jspecify.annotations.NullMarked;
