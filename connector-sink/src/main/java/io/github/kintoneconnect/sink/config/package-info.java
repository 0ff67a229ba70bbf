/** The sink's settings, and the routes from topics to apps that they describe. */
@NullMarked
package io.github.kintoneconnect.sink.config;

import org.jspecify.annotations.NullMarked;
