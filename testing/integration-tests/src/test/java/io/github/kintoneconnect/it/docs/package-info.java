/**
 * Holds the manual to the product: its links, the names and messages that it cites, its examples.
 */
@NullMarked
package io.github.kintoneconnect.it.docs;

import org.jspecify.annotations.NullMarked;
