/** The source's settings: their definitions, and their values for each app. */
@NullMarked
package io.github.kintoneconnect.source.config;

import org.jspecify.annotations.NullMarked;
