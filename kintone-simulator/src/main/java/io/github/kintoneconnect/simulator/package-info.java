/**
 * A stateful local stand-in for Kintone. Start with {@link
 * io.github.kintoneconnect.simulator.KintoneSimulator}.
 */
@NullMarked
package io.github.kintoneconnect.simulator;

import org.jspecify.annotations.NullMarked;
