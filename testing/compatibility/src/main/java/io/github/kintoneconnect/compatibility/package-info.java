/** Gives tests the fixtures of each release. */
@NullMarked
package io.github.kintoneconnect.compatibility;

import org.jspecify.annotations.NullMarked;
