/**
 * The syntax of Kintone's query language, without knowledge of any form. Internal to the simulator.
 */
@NullMarked
package io.github.kintoneconnect.simulator.query;

import org.jspecify.annotations.NullMarked;
