/** What the demo script runs once it has built the plugin. */
@NullMarked
package io.github.kintoneconnect.demo;

import org.jspecify.annotations.NullMarked;
