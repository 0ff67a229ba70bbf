/** Measures the built archive on a real worker, against cli-kintone and against itself. */
@NullMarked
package io.github.kintoneconnect.benchmarks;

import org.jspecify.annotations.NullMarked;
