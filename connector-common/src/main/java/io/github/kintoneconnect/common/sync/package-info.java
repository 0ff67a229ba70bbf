/** What the source and the sink tell each other to keep two apps in step. */
@NullMarked
package io.github.kintoneconnect.common.sync;

import org.jspecify.annotations.NullMarked;
