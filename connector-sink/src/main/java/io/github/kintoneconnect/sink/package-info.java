/** The sink connector, which writes topics to Kintone apps, and its dry run. */
@NullMarked
package io.github.kintoneconnect.sink;

import org.jspecify.annotations.NullMarked;
