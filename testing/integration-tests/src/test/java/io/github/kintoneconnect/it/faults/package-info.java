/** A mirror job on two workers, under every kind of fault. Start at {@link FaultRunIT}. */
@NullMarked
package io.github.kintoneconnect.it.faults;

import org.jspecify.annotations.NullMarked;
